import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { scopeSetup } from '../../preload/instruments/scope'

const manifestSchema = z.object({
  schema: z.literal(1),
  title: z.string(),
  /** One line. */
  description: z.string(),
  board: z.string(),
  /** The pins to show in the logic analyser. */
  probes: z.array(z.string()),
  /** The instruments to show, such as `logic` and `power`. */
  instruments: z.array(z.string()).default(['logic']),
  /** The oscilloscope's channels, time base and trigger. */
  scope: scopeSetup.optional(),
  /** As for `--source` and `--wire`; the path of a file is relative to the example's folder. */
  sources: z.array(z.string()).default([]),
  wires: z.array(z.string()).default([]),
  /** The serial port to show in the terminal. */
  terminal: z.string(),
  /** The place in the list; the first is the one that a newcomer sees. */
  order: z.number(),
})

export interface Example extends z.infer<typeof manifestSchema> {
  readonly id: string
  /** The path of the built ELF. */
  readonly firmware: string
  /** The path of its main.c. */
  readonly source: string
}

/** The bundled examples in their order. `folder` is resources/examples, wherever that is installed. */
export function listExamples(folder: string): Example[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name: id }) => ({
      ...manifestSchema.parse(JSON.parse(readFileSync(join(folder, id, 'example.json'), 'utf8'))),
      id,
      firmware: join(folder, id, `${id}.elf`),
      source: join(folder, id, 'main.c'),
    }))
    .sort((a, b) => a.order - b.order)
}
