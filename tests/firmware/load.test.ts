import { execFileSync } from 'node:child_process'
import { symlinkSync, truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { loadFirmware } from '../../main/firmware/load'
import { MAX_FIRMWARE_BYTES } from '../../main/firmware/parse'
import { InputError } from '../../main/input-error'
import { describeWith } from '../support/tools'
import { scratchFolder, TINY_HEX } from './samples'

const folder = scratchFolder()

function expectRefusal(path, reason) {
  expect(() => loadFirmware(path)).toThrow(InputError)
  expect(() => loadFirmware(path)).toThrow(`${path}: ${reason}`)
}

describe('loadFirmware', () => {
  it('goes by content, whatever the name', () => {
    const path = join(folder, 'mein Gerät (2).elf')
    writeFileSync(path, TINY_HEX.join('\n'))
    expect(loadFirmware(path)).toMatchObject({ name: path, format: 'hex' })
  })

  it.each([
    ['cannot be read: no such file', () => {}],
    ['the file is empty', (path) => writeFileSync(path, '')],
    ['cannot be read: too many symbolic links', (path) => symlinkSync(path, path)],
    [
      'too large: the file has 67108865 bytes; the limit is 64 MiB',
      (path) => {
        writeFileSync(path, '')
        truncateSync(path, MAX_FIRMWARE_BYTES + 1)
      },
    ],
  ])('says "%s"', (reason, make) => {
    const path = join(folder, reason.replace(/\W/g, ''))
    make(path)
    expectRefusal(path, reason)
  })

  it('refuses a directory', () => expectRefusal(folder, 'this is a directory'))
})

describeWith(['mkfifo'], 'special files', () => {
  it('are refused without being read', () => {
    execFileSync('mkfifo', [join(folder, 'pipe')])
    expectRefusal(join(folder, 'pipe'), 'this is a pipe')
    expectRefusal('/dev/zero', 'this is a device')
  })
})
