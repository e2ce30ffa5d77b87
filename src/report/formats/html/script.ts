/** The page's filter and its copy buttons. It writes no markup. */
export const SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const input = document.querySelector('.filter input');
const bubbles = all('.bubble');
const sections = all('.rank').map((section) => [section, all('.cause', section)]);
const total = all('.cause').length;
const texts = new Map();
let cell;

function textOf(cause) {
  // The commands hold the same words in every cause.
  const parts = () => [...cause.children].filter((part) => !part.matches('.command'));
  if (!texts.has(cause)) texts.set(cause, parts().map((part) => part.textContent).join(' ').toLowerCase());
  return texts.get(cause);
}

function filter() {
  const words = input.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const fits = (cause) => (!cell || cause.dataset.cell === cell) && words.every((word) => textOf(cause).includes(word));
  let shown = 0;
  for (const [section, causes] of sections) {
    const before = shown;
    for (const cause of causes) {
      cause.hidden = !fits(cause);
      if (!cause.hidden) shown++;
    }
    section.hidden = shown === before;
  }
  for (const bubble of bubbles) bubble.setAttribute('aria-pressed', bubble.dataset.cell === cell);
  const count = shown === total ? total : shown + ' of ' + total;
  document.querySelector('output').textContent = count + (total === 1 ? ' cause' : ' causes');
}

async function copy(button) {
  const code = button.previousElementSibling;
  try {
    await navigator.clipboard.writeText(code.textContent);
    button.textContent = 'Copied';
  } catch {
    // A page that is served over plain HTTP has no clipboard.
    getSelection().selectAllChildren(code);
    button.textContent = 'Selected';
  }
  setTimeout(() => (button.textContent = 'Copy'), 2000);
}

input.addEventListener('input', filter);
document.addEventListener('click', ({ target }) => {
  if (target.matches('.command button')) copy(target);
  if (!target.matches('.bubble')) return;
  cell = cell === target.dataset.cell ? undefined : target.dataset.cell;
  filter();
});
document.addEventListener('keydown', (event) => {
  if (event.key === '/' && event.target !== input && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    input.focus();
  } else if (event.key === 'Escape') {
    [input.value, cell] = ['', undefined];
    filter();
  }
});
document.body.classList.add('scripted');
filter();
`;
