import { get, now, runPath } from '../lib/api.js';
import { dateTime, duration, fullTime, hasEnded, number } from '../lib/format.js';
import { linkWith, workflowLink } from '../lib/location.js';
import { usePoll } from '../lib/poll.js';
import { html, useTitle } from '../lib/view.js';
import { Copy } from '../parts/buttons.js';
import { JsonView } from '../parts/json-view.js';
import { Facts, RunLink, Status, shortId } from '../parts/labels.js';
import { Card, Notice, Pending } from '../parts/panels.js';
import { RunActions } from './actions.js';
import { FailureView } from './failure.js';
import { Log } from './log.js';
import { Owed } from './owed.js';
import { Reason } from './reason.js';
import { StepPanel } from './step.js';
import { Waterfall } from './waterfall.js';

// Of the runs that have ended, only a failed one or one that owes can change: somebody may retry it.
const PAUSES = {
  QUEUED: 1000,
  RUNNING: 500,
  WAITING: 1000,
  FAILED: 5000,
  COMPLETED: Infinity,
  CANCELLED: Infinity,
};

const When = ({ time }) => html`<span title=${fullTime(time)}>${dateTime(time)}</span>`;

const Progress = ({ done, total }) =>
  html`<progress max=${total} value=${done} aria-label="Progress" /> ${number(done)} of ${number(total)}`;

function factsOf(run) {
  const { workflowId, key, startedAt, finishedAt } = run;
  return [
    ['Triggered', html`<${When} time=${run.createdAt} />`],
    ['Ended', finishedAt && html`<${When} time=${finishedAt} />`],
    [
      'Duration',
      startedAt && duration((finishedAt ? Date.parse(finishedAt) : now()) - Date.parse(startedAt)),
    ],
    ['Progress', run.progress && html`<${Progress} ...${run.progress} />`],
    [
      'Current step',
      run.currentStep &&
        html`<a class="link" href=${linkWith({ step: run.currentStep })}>${run.currentStep}</a>`,
    ],
    ['Attempt', run.attempt > 1 && run.attempt],
    ['Version', run.version],
    ['Priority', run.priority],
    ['Your id', run.externalId],
    ['Key', key && html`<a class="link" href=${workflowLink(workflowId, { key })}>${key}</a>`],
    [
      'Tags',
      run.tags.length &&
        run.tags.map(
          (tag) => html`<a class="tag" href=${workflowLink(workflowId, { tag })}>${tag}</a>`,
        ),
    ],
    ['Parent', run.parentRunId && html`<${RunLink} id=${run.parentRunId} />`],
    ['Rerun of', run.rerunOf && html`<${RunLink} id=${run.rerunOf} />`],
    ['Schedule', run.scheduleId && html`<a class="link" href="#/schedules">${run.scheduleId}</a>`],
  ];
}

const Payloads = ({ run }) => html`
  <${Card} class="inspector">
    <${JsonView} label="Input" json=${run.input} />
    ${run.result && html`<${JsonView} label="Result" json=${run.result} />`}
  <//>`;

export function RunPage({ id, params }) {
  const { data: run, error } = usePoll(
    () => get(runPath(id), { include: 'steps', payloads: 'text' }),
    [id],
    ({ status, owedCompensations }) => PAUSES[owedCompensations.length ? 'FAILED' : status],
  );
  useTitle(run ? `${run.workflowId} ${shortId(run.id)}` : 'Run');
  if (!run || error?.code === 'unknown_run') return html`<${Pending} error=${error} />`;
  const step = run.steps.find(({ name }) => name === params.step);
  return html`
    <header class="page-head">
      <h1><a href=${workflowLink(run.workflowId)}>${run.workflowId}</a></h1>
      <${Status} status=${run.status} />
      <span class="run-id mono muted">${run.id}<${Copy} label="Copy the run’s id"
        text=${() => run.id} /></span>
      <${RunActions} run=${run} />
    </header>
    ${
      run.cancelRequested &&
      !hasEnded(run.status) &&
      html`
      <${Notice} tone="CANCELLED" icon="cancel">This run was cancelled, and a worker has yet to end it.<//>`
    }
    ${run.waitingFor && html`<${Reason} reason=${run.waitingFor} />`}
    ${run.failure && html`<${FailureView} failure=${run.failure} />`}
    ${run.owedCompensations.length > 0 && html`<${Owed} run=${run} />`}
    <${Card}><${Facts} class="across" facts=${factsOf(run)} /><//>
    <div class="run">
      <div class="stack">
        <${Waterfall} run=${run} selected=${step?.name} />
        <${Log} lines=${run.log} />
      </div>
      <div class="stack">
        ${step && html`<${StepPanel} key=${step.name} run=${run} outline=${step} />`}
        <${Payloads} run=${run} />
      </div>
    </div>`;
}
