import { entryOf } from './entry.js';

const PAUSE_MS = 150;
const TABLE_URL = new URL('glosses.lance', document.baseURI).href;

const $ = (id) => document.getElementById(id);
const [input, results] = [$('query'), $('results')];
let worker;
let asked = { id: 0, text: '' };
let fetched = { bytes: 0, requests: 0 };
let timer;

function startWorker() {
  fetched = { bytes: 0, requests: 0 };
  worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }) => data.id === asked.id && showAnswer(data);
  worker.onerror = () => fail('The code that searches could not be loaded.');
}

/** `state` is idle, loading, found, nothing or failed. The style sheet shows what belongs to it. */
function enter(state, status) {
  document.body.dataset.state = state;
  results.ariaBusy = String(state === 'loading');
  $('status').textContent = status;
  if (state !== 'loading' && state !== 'found') results.replaceChildren();
}

function search() {
  clearTimeout(timer);
  const text = input.value.trim();
  asked = { id: asked.id + 1, text };
  history.replaceState(null, '', text ? `?${new URLSearchParams({ q: text })}` : location.pathname);
  if (text === '') return enter('idle', '');
  if (worker === undefined) startWorker();
  enter('loading', 'Searching…');
  worker.postMessage({ id: asked.id, url: TABLE_URL, text });
}

function showAnswer({ rows, isGuess, error, bytes, requests }) {
  if (error !== undefined) return fail(error);
  const cost =
    requests > fetched.requests
      ? `${sizeOf(bytes - fetched.bytes)}, ${requests - fetched.requests} requests`
      : 'from memory';
  $('fetched').textContent = sizeOf(bytes);
  $('before').style.width = `${(100 * fetched.bytes) / TABLE_BYTES}%`;
  $('now').style.width = `${(100 * (bytes - fetched.bytes)) / TABLE_BYTES}%`;
  fetched = { bytes, requests };
  $('sought').textContent = asked.text;
  results.replaceChildren(...rows.map((row) => entryOf(row, asked.text)));
  const found = rows.length === 0 ? 'No matches' : isGuess ? 'Similar spellings' : 'Best matches';
  enter(rows.length === 0 ? 'nothing' : 'found', `${found} · ${cost}`);
}

function fail(message) {
  // A browser remembers a module that failed to load, so the next search gets a new worker.
  worker?.terminate();
  worker = undefined;
  $('reason').textContent = message;
  enter('failed', '');
}

function sizeOf(bytes) {
  return bytes < 999_500 ? `${Math.ceil(bytes / 1e3)} KB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

function lookUp(text) {
  input.value = text;
  search();
}

input.addEventListener('input', () => {
  clearTimeout(timer);
  timer = setTimeout(search, PAUSE_MS);
});
$('form').addEventListener('submit', (event) => {
  event.preventDefault();
  search();
});
$('retry').addEventListener('click', () => {
  input.focus();
  search();
});
document.addEventListener('click', (event) => {
  const link = event.target.closest('a[href^="?"]');
  if (link === null || event.metaKey || event.ctrlKey || event.shiftKey) return;
  event.preventDefault();
  history.pushState(null, '', link.href);
  lookUp(new URL(link.href).searchParams.get('q'));
  input.focus();
});
document.addEventListener('keydown', (event) => {
  if (event.isComposing || event.metaKey || event.ctrlKey || event.altKey) return;
  const stops = [input, ...results.querySelectorAll('a')];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const at = stops.indexOf(document.activeElement);
  if (step !== undefined && at >= 0) stops[at + step]?.focus();
  else if (event.key === 'Escape' && at === 0) lookUp('');
  else if (event.key === 'Escape' || (event.key === '/' && at !== 0)) input.focus();
  else return;
  event.preventDefault();
});

const lookUpAddress = () => lookUp(new URLSearchParams(location.search).get('q') ?? '');
addEventListener('popstate', lookUpAddress);
$('total').textContent = sizeOf(TABLE_BYTES);
startWorker();
lookUpAddress();
