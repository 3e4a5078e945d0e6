/** `npm run check:install -- [WAY]...`. It needs the npm registry and minutes, so `npm test` leaves it out. */
import { scratch } from '../fixtures.ts';
import { asReleased, withStandIn } from './application.ts';
import { fromGit, fromTarball, globally } from './package.ts';

const WAYS = {
  pack: fromTarball,
  git: fromGit,
  global: globally,
  packed: withStandIn,
  release: asReleased,
};

const named = process.argv.slice(2);
if (!process.env.npm_execpath || !named.every((name) => Object.hasOwn(WAYS, name))) {
  console.error(`Usage: npm run check:install -- [${Object.keys(WAYS).join('|')}]...`);
  process.exit(2);
}
for (const name of named.length > 0 ? named : ['pack', 'git', 'global', 'packed']) {
  console.log(`\n${name}`);
  const place = scratch();
  try {
    await WAYS[name](place);
  } finally {
    place.remove();
  }
}
