import { get, post, workflowPath } from '../lib/api.js';
import { STATUSES, count, fullTime, hasEnded, number, sum } from '../lib/format.js';
import { html, useEffect, useState } from '../lib/view.js';
import { Dialog } from '../parts/dialog.js';
import { Facts } from '../parts/labels.js';
import { Pending } from '../parts/panels.js';
import { toast } from '../parts/toasts.js';
import { filterOf } from './filters.js';

const ACTIONS = {
  retry: {
    verb: 'Retry',
    done: 'Retried',
    statuses: ['FAILED'],
    effect:
      'Each goes on from the step that failed. A run that has been partly undone runs the compensations that it owes instead, and one that cannot go on is passed over.',
  },
  cancel: {
    verb: 'Cancel',
    done: 'Cancelled',
    statuses: STATUSES.filter((status) => !hasEnded(status)),
    effect:
      'Their steps are interrupted, their compensations run and their children are cancelled. This cannot be undone.',
  },
};

/** Fixes the filter at the newest run, so that runs triggered while the user reads are left alone. */
async function survey(path, params, statuses) {
  const asked = filterOf(params);
  const [newest] = (await get(path, { ...asked, limit: 1 })).items;
  if (!newest) return { total: 0, filter: asked };
  const filter = { ...asked, before: new Date(Date.parse(newest.createdAt) + 1).toISOString() };
  const counts = await Promise.all(
    statuses.map((status) => get(`${path}/count`, { ...filter, status })),
  );
  return { total: sum(counts.map((reply) => reply.count)), filter };
}

export function BulkDialog({ action, workflowId, params, onClose }) {
  const { verb, done, effect, statuses: all } = ACTIONS[action];
  const statuses = params.status ? [params.status] : params.owing ? ['FAILED', 'CANCELLED'] : all;
  const path = `${workflowPath(workflowId)}/runs`;
  const [{ total, filter, error }, setSurvey] = useState({});
  useEffect(() => {
    survey(path, params, statuses).then(setSurvey, (failure) => setSurvey({ error: failure }));
  }, []);
  async function confirm() {
    // A limit counts the runs that match, so it only holds the change to the count within one status.
    const bounds = statuses.length === 1 ? { status: statuses[0], limit: total } : {};
    const changed = (await post(`${path}/${action}`, { ...filter, ...bounds })).count;
    toast(`${done} ${changed === total ? '' : `${number(changed)} of `}${count(total, 'run')}.`);
  }
  return html`
    <${Dialog} title="${verb} runs" submit="${verb} ${total ? count(total, 'run') : 'runs'}"
      danger=${action === 'cancel'}
      disabled=${!total} onSubmit=${confirm} onClose=${onClose}>
      ${
        !filter
          ? html`<${Pending} error=${error} />`
          : html`
        <p><strong>${count(total, 'run')}</strong> ${total === 1 ? 'matches' : 'match'}. ${total > 0 && effect}</p>
        <${Facts} class="down" facts=${[
          ['Workflow', workflowId],
          ['Status', statuses.join(', ').toLowerCase()],
          ['Key', filter.key],
          ['Tag', filter.tag],
          ['Parent', filter.parent],
          ['Owing', filter.owing],
          ['Triggered from', filter.from && fullTime(filter.from)],
          ['Triggered before', filter.before && fullTime(filter.before)],
        ]} />`
      }
    <//>`;
}
