/** A private one-machine Slurm, and an sshd, both on loopback. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { until } from '../fixtures.ts';

const DAEMONS = ['munged', 'slurmctld', 'slurmd', 'sshd'].map((name) => `/usr/sbin/${name}`);

export function hasSlurm() {
  const isThere =
    process.getuid?.() === 0 && [...DAEMONS, '/usr/bin/sbatch', '/usr/bin/ssh'].every(existsSync);
  if (!isThere) console.warn('Skipping the cluster tests: they need root, Slurm, munge and sshd.');
  return isThere;
}

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function startCluster(folder) {
  const at = (name) => join(folder, name);
  const write = (name, lines, mode = 0o600) =>
    writeFileSync(at(name), `${lines.join('\n')}\n`, { mode });
  const [controlPort, nodePort, sshPort] = await freePorts(3);
  for (const name of ['state', 'spool']) mkdirSync(at(name), { recursive: true });
  mkdirSync('/run/sshd', { recursive: true });
  chmodSync(folder, 0o755);
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
  write('slurm.conf', [
    'ClusterName=test',
    `SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)`,
    `SlurmctldPort=${controlPort}`,
    `SlurmdPort=${nodePort}`,
    'CommunicationParameters=NoInAddrAny,NoCtldInAddrAny',
    'SlurmUser=root',
    `AuthInfo=socket=${at('munge.socket')}`,
    `StateSaveLocation=${at('state')}`,
    `SlurmdSpoolDir=${at('spool')}`,
    `SlurmctldPidFile=${at('slurmctld.pid')}`,
    `SlurmdPidFile=${at('slurmd.pid')}`,
    `SlurmctldLogFile=${at('slurmctld.log')}`,
    `SlurmdLogFile=${at('slurmd.log')}`,
    'ProctrackType=proctrack/linuxproc',
    'TaskPlugin=task/none',
    'MpiDefault=none',
    'SelectType=select/cons_tres',
    'SchedulerParameters=batch_sched_delay=0,sched_interval=1',
    'SlurmdParameters=config_overrides',
    'NodeName=node NodeAddr=127.0.0.1 CPUs=2',
    'PartitionName=all Nodes=node Default=YES',
  ]);
  for (const key of ['host', 'user'])
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', at(key)]);
  write('sshd.conf', [
    `ListenAddress 127.0.0.1:${sshPort}`,
    `HostKey ${at('host')}`,
    `AuthorizedKeysFile ${at('user.pub')}`,
    'PidFile none',
    'StrictModes no',
    'PasswordAuthentication no',
    'UsePAM yes',
    `SetEnv SLURM_CONF=${at('slurm.conf')}`,
    // Like a real login node, it greets.
    'ForceCommand echo Welcome; eval "$SSH_ORIGINAL_COMMAND"',
  ]);
  write('known', [`[127.0.0.1]:${sshPort} ${readFileSync(at('host.pub'), 'utf8')}`]);
  write('ssh.conf', [
    'HostName 127.0.0.1',
    `Port ${sshPort}`,
    `IdentityFile ${at('user')}`,
    'IdentitiesOnly yes',
    `UserKnownHostsFile ${at('known')}`,
  ]);
  write(
    'ssh',
    [
      '#!/bin/sh',
      `[ -e '${at('offline')}' ] && { echo 'No route to host' >&2; exit 255; }`,
      `exec ssh -F '${at('ssh.conf')}' "$@"`,
    ],
    0o700,
  );

  const environment = { SLURM_CONF: at('slurm.conf'), LAMELLA_SSH: at('ssh') };
  const env = { ...process.env, ...environment };
  const daemons = [];
  const run = (program, ...args) => spawnSync(program, args, { env, encoding: 'utf8' });
  const launch = (k, ...args) => daemons.push(spawn(DAEMONS[k], args, { env, stdio: 'ignore' }));
  async function stop() {
    run('scancel', '--partition=all');
    await until(() => !run('squeue', '-h').stdout);
    for (const daemon of daemons.reverse().filter(({ exitCode }) => exitCode === null))
      await (daemon.kill() && once(daemon, 'exit'));
  }
  launch(
    0,
    '-F',
    '-f',
    ...['socket', 'key', 'pid', 'seed'].map(
      (name) => `--${name === 'socket' ? name : `${name}-file`}=${at(`munge.${name}`)}`,
    ),
  );
  try {
    await until(() => existsSync(at('munge.socket')));
    launch(1, '-D');
    launch(2, '-D', '-N', 'node');
    launch(3, '-D', '-f', at('sshd.conf'));
    await until(() => run('sinfo', '-h', '-o', '%T').stdout.includes('idle'));
  } catch (error) {
    for (const daemon of daemons) daemon.kill();
    throw error;
  }
  return { environment, run, stop, offline: at('offline') };
}
