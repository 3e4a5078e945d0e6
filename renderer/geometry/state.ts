import { shallowRef } from 'vue';
import type { Output } from '../../main/api/contract.ts';
import { call } from '../shell/connection.ts';
import { page } from '../shell/state.ts';

export const openedMesh = shallowRef<Output<'meshes.read'> & { path: string }>();

export async function openGeometry(path: string): Promise<void> {
  openedMesh.value = { path, ...(await call('meshes.read', { path })) };
  page.value = 'Geometry';
}
