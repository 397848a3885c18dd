/** Strings become text nodes, so no name or source line is ever read as markup. */
export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number | boolean | undefined>;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, `${value}`);
  fill(made, ...children);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export const div = (className: string, ...children: Child[]): HTMLElement =>
  element('div', { class: className }, ...children);

export const span = (className: string, ...children: Child[]): HTMLElement =>
  element('span', { class: className }, ...children);

export const code = (text: string): HTMLElement => element('code', {}, text);

export function button(label: string, onClick: () => void, attributes: Attributes = {}): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, label);
  made.addEventListener('click', onClick);
  return made;
}

/** A drop-down of `choices`, whose values are the labels. */
export function choice<Key extends string>(
  label: string,
  choices: Partial<Record<Key, string>>,
  onChange: (key: Key) => void,
): HTMLSelectElement {
  const options = (Object.keys(choices) as Key[]).map((value) => element('option', { value }, choices[value]));
  const select = element('select', { 'aria-label': label }, ...options);
  select.addEventListener('change', () => onChange(select.value as Key));
  return select;
}

export function checkbox(label: string, onChange: (checked: boolean) => void): HTMLElement {
  const box = element('input', { type: 'checkbox' });
  box.addEventListener('change', () => onChange(box.checked));
  return element('label', {}, box, label);
}

/** A list that shows `step` items, and as many more on each request. */
export function pagedList<Item>(
  className: string,
  items: Item[],
  render: (item: Item) => Child[],
  step: number = 100,
): HTMLElement {
  const list = element('ul', { class: className });
  const more = button('', showMore, { class: 'more' });
  function showMore(): void {
    const next = items.slice(list.childElementCount, list.childElementCount + step);
    list.append(...next.map((item) => element('li', {}, ...render(item))));
    const left = items.length - list.childElementCount;
    more.textContent = `Show ${Math.min(step, left)} more of ${left}`;
    more.hidden = left === 0;
  }
  showMore();
  return element('div', {}, list, more);
}
