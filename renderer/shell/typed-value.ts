import type { Directive } from 'vue';

/** Like `:value`, which at each redraw would overwrite what the user is typing. */
export const vTypedValue: Directive<HTMLInputElement, string | number | undefined> = (
  input,
  { value, oldValue },
) => {
  if (value !== oldValue || input !== document.activeElement) input.value = String(value ?? '');
};

/** Gives what was typed, and puts the value in force back, which stays if the text is refused. */
export function takeText({ target }: Event, current?: number): string {
  const input = target as HTMLInputElement;
  const text = input.value.trim();
  input.value = String(current ?? '');
  return text;
}
