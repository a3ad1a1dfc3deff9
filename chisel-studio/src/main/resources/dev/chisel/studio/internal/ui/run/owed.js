import { post, runPath } from '../lib/api.js';
import { html, useState } from '../lib/view.js';
import { Action } from '../parts/buttons.js';
import { Dialog } from '../parts/dialog.js';
import { Notice } from '../parts/panels.js';

const MOST_SHOWN = 10;

const WriteOffDialog = ({ run, compensation, onClose }) => html`
  <${Dialog} title="Write off this compensation?" submit="Write it off" danger
    onSubmit=${() => post(`${runPath(run.id)}/write-off`, { compensation })} onClose=${onClose}>
    <p><code>${compensation}</code> will never run. Do this when its work has been undone by hand, or need not be.</p>
  <//>`;

/** The compensations that an ended run has not run, and the ways to settle them. */
export function Owed({ run }) {
  const [compensation, setCompensation] = useState();
  const owed = run.owedCompensations;
  // Cancelling a run that owes always undoes it, where a retry might take it forward instead.
  const goesForward =
    run.status === 'FAILED' && !run.steps.some((step) => step.kind === 'COMPENSATION' && step.attempts);
  const pay = () => post(`${runPath(run.id)}/${goesForward ? 'cancel' : 'retry'}`);
  return html`
    <${Notice} tone="FAILED">
      <div class="owed">
        <p><strong>This run owes compensations.</strong> It is kept until they have run or are written off.</p>
        ${owed.slice(0, MOST_SHOWN).map(
          (name) => html`
          <p key=${name}><code>${name}</code>
            <${Action} onClick=${() => setCompensation(name)}>Write off<//></p>`,
        )}
        ${owed.length > MOST_SHOWN && html`<p>And ${owed.length - MOST_SHOWN} more.</p>`}
        <p><${Action} icon="retry" onClick=${pay}>Run the compensations<//></p>
      </div>
    <//>
    ${compensation && html`<${WriteOffDialog} run=${run} compensation=${compensation} onClose=${() => setCompensation()} />`}`;
}
