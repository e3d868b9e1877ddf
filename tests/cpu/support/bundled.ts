import { fileURLToPath } from 'node:url'
import { compileFunction } from 'node:vm'
import { buildSync } from 'esbuild'

/**
 * The core as one bundle, as it ships. Under the test runner every imported name is read through a getter,
 * which makes the interpreter several times slower.
 */
function load() {
  const modules = ['cpu/core', 'kernel/bus', 'kernel/context', 'kernel/world']
  const contents = modules.map((name) => `export * from './${name}'`).join('\n')
  const resolveDir = fileURLToPath(new URL('../../../main/emulator', import.meta.url))
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir },
    bundle: true,
    write: false,
    globalName: 'bundle',
  })
  return compileFunction(`${outputFiles[0].text}; return bundle`, [], { filename: 'bundled-core.js' })()
}

export const { Bus, Context, Core, World } = load() as typeof import('../../../main/emulator/cpu/core') &
  typeof import('../../../main/emulator/kernel/bus') &
  typeof import('../../../main/emulator/kernel/context') &
  typeof import('../../../main/emulator/kernel/world')
