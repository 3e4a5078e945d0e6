import { type Ref, shallowRef, watch } from 'vue';

/** The size of an element in pixels. It is zero while the element is not shown. */
export function useSize(
  element: Readonly<Ref<Element | null>>,
): Ref<{ width: number; height: number }> {
  const size = shallowRef({ width: 0, height: 0 });
  watch(element, (target, _, onCleanup) => {
    const observer = new ResizeObserver(
      ([
        {
          contentRect: { width, height },
        },
      ]) => (size.value = { width, height }),
    );
    if (target) observer.observe(target);
    onCleanup(() => observer.disconnect());
  });
  return size;
}
