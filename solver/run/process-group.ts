import { spawnSync } from 'node:child_process';

/** Kills a child with the programs that it started, such as Gmsh. Outside Windows it leads their group. */
export function killWithDescendants(pid: number): void {
  if (process.platform === 'win32')
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { windowsHide: true });
  for (const target of [-pid, pid]) {
    try {
      process.kill(target, 'SIGKILL');
      return;
    } catch {
      // It has ended already, or leads no group.
    }
  }
}
