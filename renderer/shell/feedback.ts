/** Messages and questions to the user. */
import { ref, shallowRef } from 'vue';
import { isConnected } from './connection.ts';

export const errors = ref<string[]>([]);

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

export function showError(error: unknown): void {
  const message = messageOf(error);
  // A lost connection has a banner of its own.
  if (isConnected.value && !errors.value.includes(message))
    errors.value = [...errors.value.slice(-2), message];
}

const MILLISECONDS_SHOWN = 10_000;

export const information = shallowRef<{
  text: string;
  action?: { title: string; run(): Promise<unknown> };
}>();

/** Says for a while that something is done, and may offer to take it back. */
export function inform(
  text: string,
  action?: NonNullable<typeof information.value>['action'],
): void {
  const own = (information.value = { text, action });
  setTimeout(
    () => information.value === own && (information.value = undefined),
    MILLISECONDS_SHOWN,
  );
}

/** Starts work that nobody waits for, and shows its error if it has one. */
export function attempt(work: Promise<unknown>): void {
  work.catch(showError);
}

/** Wraps work so that it never runs twice at once. Calls that come meanwhile cause one more run. */
export function coalesce(work: () => Promise<void>): () => void {
  let [isRunning, isDue] = [false, false];
  const loop = async (): Promise<void> => {
    isRunning = true;
    while (isDue) {
      isDue = false;
      await work().catch(showError);
    }
    isRunning = false;
  };
  return () => {
    isDue = true;
    if (!isRunning) void loop();
  };
}

export interface Question {
  title: string;
  detail?: string;
  /** The first is the default. */
  choices: string[];
  /** Asks for text too, starting from this. */
  text?: string;
}

export interface Answer {
  choice: string;
  text: string;
}

export const question = shallowRef<Question & { settle(answer?: Answer): void }>();

/** Gives nothing if the user cancels. */
export function ask(asked: Question): Promise<Answer | undefined> {
  question.value?.settle();
  return new Promise((resolve) => {
    question.value = {
      ...asked,
      settle(answer) {
        question.value = undefined;
        resolve(answer);
      },
    };
  });
}
