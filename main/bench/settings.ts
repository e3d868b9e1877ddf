import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join } from 'node:path'
import { z } from 'zod'
import { reasonOf } from '../system-error'

const MOST_RECENT = 10

/** Loose, so that keys which a later release adds are written back. */
const schema = z.looseObject({ schema: z.literal(1), recent: z.array(z.string()), autoReload: z.boolean() })
type Values = z.infer<typeof schema>

const DEFAULTS: Values = { schema: 1, recent: [], autoReload: true }

export function defaultSettingsFile(): string {
  const { L4BENCH_HOME, APPDATA, XDG_CONFIG_HOME } = process.env
  const usual = join(homedir(), process.platform === 'darwin' ? 'Library/Application Support' : '.config')
  return join(L4BENCH_HOME || join(APPDATA || XDG_CONFIG_HOME || usual, 'l4bench'), 'settings.json')
}

/** What the window remembers. When the file cannot be used, the bench works on and `warn` is told. */
export class Settings {
  values: Values

  constructor(
    private readonly file: string,
    private readonly warn: (message: string) => void,
  ) {
    this.values = this.read() ?? DEFAULTS
  }

  addRecent(path: string): void {
    this.update(({ recent }) => ({ recent: [path, ...recent.filter((other) => other !== path)].slice(0, MOST_RECENT) }))
  }

  /** Starts from the file as it is now, since another window may have changed it. */
  update(change: (values: Values) => Partial<Values>): void {
    const stored = this.read()
    const values = stored ?? this.values
    this.values = { ...values, ...change(values) }
    const temporary = `${this.file}.${process.pid}.tmp`
    try {
      mkdirSync(dirname(this.file), { recursive: true })
      writeFileSync(temporary, `${JSON.stringify(this.values, null, 2)}\n`)
      if (!stored && existsSync(this.file)) this.setAside()
      renameSync(temporary, this.file)
    } catch (error) {
      if (existsSync(temporary)) rmSync(temporary)
      this.warn(`${this.file}: cannot save the settings: ${reasonOf(error)}`)
    }
  }

  private read(): Values | null {
    try {
      return schema.parse(JSON.parse(readFileSync(this.file, 'utf8')))
    } catch {
      return null
    }
  }

  private setAside(): void {
    renameSync(this.file, `${this.file}.bak`)
    this.warn(`${this.file} is damaged or from another version of l4bench; it is kept as ${this.file}.bak`)
  }
}
