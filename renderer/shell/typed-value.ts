import type { Directive } from 'vue';

/** Like `:value`, which at each redraw would overwrite what the user is typing. */
export const vTypedValue: Directive<HTMLInputElement, string | number | undefined> = (
  input,
  { value, oldValue },
) => {
  if (value !== oldValue || input !== document.activeElement) input.value = String(value ?? '');
};
