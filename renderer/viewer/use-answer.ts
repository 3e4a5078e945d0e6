import { type ShallowRef, shallowRef, watch } from 'vue';
import { coalesce } from '../shell/feedback.ts';

/** The answer to a question that may change. The last answer stays until the next has come. */
export function useAnswer<Question, Answer>(
  question: () => Question,
  ask: (question: Question) => Promise<Answer>,
): ShallowRef<Answer | undefined> {
  const answer = shallowRef<Answer>();
  const refresh = coalesce(async () => void (answer.value = await ask(question())));
  watch(question, refresh, { immediate: true });
  return answer;
}
