/** How outputs become pictures and charts. It needs neither Node nor a DOM. */
export * from '../../../solver/post/arrows.ts';
export * from '../../../solver/post/axes.ts';
export * from '../../../solver/post/body.ts';
export * from '../../../solver/post/camera.ts';
export * from '../../../solver/post/chart.ts';
export * from '../../../solver/post/colours.ts';
export * from '../../../solver/post/delimited.ts';
export * from '../../../solver/post/layer.ts';
export * from '../../../solver/post/legend.ts';
export * from '../../../solver/post/markup.ts';
export * from '../../../solver/post/outputs.ts';
export * from '../../../solver/post/picking.ts';
export * from '../../../solver/post/picture.ts';
export * from '../../../solver/post/placement.ts';
export * from '../../../solver/post/probe.ts';
export * from '../../../solver/post/quantities.ts';
export * from '../../../solver/post/skin.ts';
