import { spawnSync } from 'node:child_process';

function kill(target: number): void {
  try {
    process.kill(target, 'SIGKILL');
  } catch {
    // It has ended already, or leads no group.
  }
}

/** Kills the group that a child leads or has led. Windows has no such groups. */
export function killGroup(pid: number): void {
  if (process.platform !== 'win32') kill(-pid);
}

/** Kills a living child with the programs that it started, such as Gmsh. */
export function killWithDescendants(pid: number): void {
  if (process.platform === 'win32')
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
  killGroup(pid);
  kill(pid);
}
