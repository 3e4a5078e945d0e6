import type { Input, Method, Output } from '../api/contract.ts';
import type { Folder } from '../api/folder.ts';

export interface Place {
  folder: Folder;
  archivePath: string;
}

/** Methods of the contract that a worker process answers. */
export type Jobs<Names extends Method> = {
  [Name in Names]: (input: Input<Name>, place: Place) => Output<Name> | Promise<Output<Name>>;
};
