import { type FunctionalComponent, h, type VNode } from 'vue';
import type { Element } from '../../main/api/shared/post.ts';

const toNode = (node: Element | string): VNode | string =>
  typeof node === 'string' ? node : h(node.tag, node.attributes, node.children.map(toNode));

/** Shows a tree of SVG elements. */
export const DrawnElement: FunctionalComponent<{ element: Element }> = ({ element }) =>
  toNode(element);
DrawnElement.props = ['element'];
