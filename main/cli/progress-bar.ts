import type { RunEvent } from '../../solver/run/events.ts';
import { printable, printError } from './printing.ts';

const WIDTH = 24;

/** Shows a run on standard error: its log, and on a terminal a bar below that. */
export class ProgressBar {
  private readonly showsLog: boolean;
  private readonly started = Date.now();
  private fraction = 0;
  private label = 'Starting';
  private detail = '';

  constructor(showsLog: boolean) {
    this.showsLog = showsLog;
  }

  update(event: RunEvent): void {
    if (event.type === 'progress')
      [this.fraction, this.label, this.detail] = [event.fraction, event.label, ''];
    if (event.type === 'iteration') this.detail = `, residual ${event.residual.toExponential(1)}`;
    if (event.type === 'log' && (this.showsLog || event.level === 'warning')) {
      this.clear();
      printError(event.level === 'warning' ? `Warning: ${event.text}` : event.text);
    }
    if (!process.stderr.isTTY) return;
    const bar = '█'
      .repeat(Math.round(WIDTH * Math.min(1, Math.max(0, this.fraction))))
      .padEnd(WIDTH, '░');
    const seconds = ((Date.now() - this.started) / 1000).toFixed(0);
    const line = `${bar} ${Math.round(100 * this.fraction)} %  ${seconds} s  ${printable(this.label)}${this.detail}`;
    process.stderr.write(`\r${line.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}
