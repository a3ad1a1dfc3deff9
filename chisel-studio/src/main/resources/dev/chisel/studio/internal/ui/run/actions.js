import { post, runPath } from '../lib/api.js';
import { hasEnded } from '../lib/format.js';
import { go, runLink } from '../lib/location.js';
import { html, useState } from '../lib/view.js';
import { Action } from '../parts/buttons.js';
import { Dialog, Field } from '../parts/dialog.js';
import { JsonEditor, useSendOnce } from '../parts/json-editor.js';
import { toast } from '../parts/toasts.js';

function SignalDialog({ run, onClose }) {
  const [value, setValue] = useState('{}');
  const [awaited] = useState(() =>
    run.steps.filter((step) => step.status === 'WAITING').flatMap((step) => step.signals),
  );
  const once = useSendOnce();
  async function send(form) {
    await post(
      `${runPath(run.id)}/signals/${encodeURIComponent(form.signal)}`,
      {},
      once(value, form),
    );
    toast(`Sent the signal “${form.signal}”.`);
  }
  return html`
    <${Dialog} title="Send a signal" submit="Send" onSubmit=${send} onClose=${onClose}>
      <${Field} label="Name" name="signal" required list="awaited" defaultValue=${awaited[0] ?? ''} />
      <datalist id="awaited">${awaited.map((name) => html`<option value=${name} />`)}</datalist>
      <${JsonEditor} label="Value" value=${value} onChange=${setValue} />
    <//>`;
}

const CancelDialog = ({ run, onClose }) => html`
  <${Dialog} title="Cancel this run?"
    submit="Cancel the run" danger onSubmit=${() => post(`${runPath(run.id)}/cancel`)} onClose=${onClose}>
    <p>Its step is interrupted, its compensations run and its children are cancelled. This cannot be undone.</p>
  <//>`;

export function RerunDialog({ run, fromStep, onClose }) {
  const rerun = async () =>
    go(runLink((await post(`${runPath(run.id)}/rerun`, { fromStep })).runId));
  return html`
    <${Dialog} title="Rerun as a new run?" submit="Start the new run" onSubmit=${rerun} onClose=${onClose}>
      <p>
        ${
          fromStep
            ? html`The new run keeps the checkpoints made before <code>${fromStep}</code>. That step and those after it are executed again.`
            : 'The new run has the same input, and executes every step again, also those that completed.'
        }
      </p>
    <//>`;
}

export function RunActions({ run }) {
  const [{ Open }, setDialog] = useState({});
  const open = (dialog) => () => setDialog({ Open: dialog });
  const wantsSignal = run.waitingFor?.kind === 'SIGNAL';
  // Once its work has been undone a run cannot go on from its checkpoints, only start over.
  const canRetry =
    run.status === 'FAILED' && !run.steps.some((step) => step.kind === 'COMPENSATION' && step.attempts);
  return html`
    <div class="tools">
      ${
        hasEnded(run.status)
          ? html`
        <${Action} key="rerun" icon="play" onClick=${open(RerunDialog)}>Rerun<//>
        ${
          canRetry &&
          html`<${Action} icon="retry" kind="primary"
          onClick=${() => post(`${runPath(run.id)}/retry`)}>Retry<//>`
        }`
          : html`
        ${!run.cancelRequested && html`<${Action} icon="cancel" onClick=${open(CancelDialog)}>Cancel<//>`}
        <${Action} key="signal" icon="signal" kind=${wantsSignal ? 'primary' : ''}
          onClick=${open(SignalDialog)}>Send signal<//>`
      }
    </div>
    ${Open && html`<${Open} run=${run} onClose=${open(undefined)} />`}`;
}
