import { now } from '../lib/api.js';
import { linkWith, setParams } from '../lib/location.js';
import { html, useLayoutEffect, useRef } from '../lib/view.js';

const MINUTE = 60_000;
const RECENT = new Map([
  ['15m', ['Last 15 minutes', 15 * MINUTE]],
  ['1h', ['Last hour', 60 * MINUTE]],
  ['24h', ['Last 24 hours', 24 * 60 * MINUTE]],
  ['7d', ['Last 7 days', 7 * 24 * 60 * MINUTE]],
]);

export const CLEARED = {
  id: '',
  status: '',
  tag: '',
  key: '',
  parent: '',
  owing: '',
  time: '',
  from: '',
  before: '',
  cursor: '',
};

/** Turns the page's parameters into the API's filter. */
export function filterOf({ status, tag, key, parent, owing, time, from, before }) {
  const recent = RECENT.get(time);
  return {
    status,
    tag,
    key,
    parent,
    owing,
    before,
    from: recent ? new Date(now() - recent[1]).toISOString() : from,
  };
}

const set = (changes) => setParams({ cursor: '', ...changes });

/** An input that applies on Enter or on leaving, and that a refresh of the page does not type over. */
function Input({ value = '', onApply, ...rest }) {
  const input = useRef();
  useLayoutEffect(() => {
    input.current.value = value;
  }, [value]);
  return html`
    <input ref=${input} type="search" spellcheck=${false}
      onChange=${(event) => onApply(event.target.value.trim())}
      onInput=${(event) => event.target.type === 'search' && !event.target.value && onApply('')} ...${rest} />`;
}

function TimeInput({ name, label, params }) {
  const time = new Date(params[name]);
  const local = Number.isNaN(+time)
    ? ''
    : new Date(time - time.getTimezoneOffset() * MINUTE).toISOString().slice(0, 16);
  return html`
    <${Input} type="datetime-local" max="9999-12-31T23:59" aria-label=${label} title=${label} value=${local}
      onApply=${(value) => set({ [name]: value && new Date(value).toISOString() })} />`;
}

export function Filters({ params }) {
  const time = params.from || params.before ? 'range' : (params.time ?? '');
  const text = (name, label, rest) => html`
    <${Input} aria-label=${label} placeholder=${label} value=${params[name]}
      onApply=${(value) => set({ [name]: value })} ...${rest} />`;
  return html`
    <div class="filters">
      ${text('id', 'Run id or your own id', { class: 'wide', 'data-shortcut': 'f' })}
      ${text('key', 'Key', { disabled: !!params.id })}
      ${text('tag', 'Tag', { disabled: !!params.id })}
      <select aria-label="Time of the trigger" value=${time} disabled=${!!params.id}
        onChange=${(event) => set({ time: event.target.value, from: '', before: '' })}>
        <option value="">Any time</option>
        ${[...RECENT].map(([value, [label]]) => html`<option value=${value}>${label}</option>`)}
        <option value="range">Between…</option>
      </select>
      ${
        time === 'range' &&
        html`
        <${TimeInput} name="from" label="Triggered from" params=${params} />
        <${TimeInput} name="before" label="Triggered before" params=${params} />`
      }
      <select aria-label="Compensations" value=${params.owing ?? ''} disabled=${!!params.id}
        onChange=${(event) => set({ owing: event.target.value })}>
        <option value="">Owing or not</option>
        <option value="compensations">Owing compensations</option>
      </select>
      ${params.parent && html`<span class="tag">Children of ${params.parent}</span>`}
      ${
        Object.keys(CLEARED).some((name) => name !== 'cursor' && params[name]) &&
        html`
        <a class="link" href=${linkWith(CLEARED)}>Clear</a>`
      }
    </div>`;
}
