/** `npm run bench:scope`: the waveforms example at full speed, with and without what an open window asks of it. */
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { BenchHost } from '../main/bench/host'
import { BINS } from '../preload/names'
import type { FirmwareView, Status } from '../preload/protocol'
import { RESOURCES } from '../scripts/toolchain'

const INSTALLATION = {
  worker: fileURLToPath(new URL('../out/main/worker.js', import.meta.url)),
  examples: join(RESOURCES, 'examples'),
}
/** Of virtual time, so that the first scene does not pay for compiling the emulator. */
const WARM_UP_SECONDS = 4
const WARM_UP_MS = 2000
const RUN_MS = 6000
const FRAME_MS = 1000 / 30
const FIGURES_MS = 300
/** The plots of a window 1920 pixels wide. */
const PIXELS = 1440
const TRIGGERED_SPAN = 2e-3
const ROLLING_SPAN = 1
const TOP_HERTZ = 10e3

interface View {
  readonly from: number
  readonly to: number
}

/** Requests that the window repeats, at most every so many milliseconds. The first kind counts as frames. */
type Asking = (readonly [milliseconds: number, ask: () => Promise<unknown>])[]

function scenes(host: BenchHost, now: () => number): Record<string, Asking> {
  const { scope, probes: pins } = host.session.firmware as FirmwareView
  if (!scope) throw new Error('The example does not set the scope up.')
  const probes = scope.channels.filter((channel) => channel !== null)
  const latest = (span: number): View => {
    const from = Math.max(0, now() - span)
    return { from, to: from + span }
  }
  const lanes = (view: View): Promise<unknown> => host.request('lanes', { pins: [...pins], ...view, pixels: PIXELS })
  const traces = (view: View): Promise<unknown> => host.request('scopeTraces', { probes, ...view, pixels: PIXELS })
  const frame = (view: View): Promise<unknown> => Promise.all([traces(view), lanes(view)])
  const sweep = async (): Promise<View> => {
    const edge = { ...scope.trigger, probe: probes[0], hysteresis: 0.2, which: 'last' } as const
    const { at } = await host.request('scopeTrigger', { ...edge, from: 0, to: latest(TRIGGERED_SPAN / 2).from })
    const from = Math.max(0, (at ?? 0) - TRIGGERED_SPAN / 2)
    return { from, to: from + TRIGGERED_SPAN }
  }
  const figures = (span: number): Asking[number] => [
    FIGURES_MS,
    () => host.request('scopeMeasure', { probes, ...latest(span) }),
  ]
  const spectrum = (): Promise<unknown> =>
    host.request('scopeSpectrum', { probe: probes[0], window: 'Hann', ...latest(BINS / TOP_HERTZ) })
  return {
    closed: [],
    triggered: [[FRAME_MS, () => sweep().then(frame)], figures(TRIGGERED_SPAN)],
    // With no trigger to wait for, the lanes keep their own pace.
    roll: [
      [FRAME_MS, () => traces(latest(ROLLING_SPAN))],
      [FRAME_MS, () => lanes(latest(ROLLING_SPAN))],
      figures(ROLLING_SPAN),
    ],
    FFT: [[FIGURES_MS, spectrum], [FRAME_MS, () => sweep().then(lanes)], figures(TRIGGERED_SPAN)],
  }
}

/** Keeps asking for a while, and gives the number of frames. */
async function watch(asking: Asking, milliseconds: number): Promise<number> {
  const end = performance.now() + milliseconds
  const counts = asking.map(async ([every, ask]) => {
    let count = 0
    for (; performance.now() < end; count++) await Promise.all([ask(), sleep(every)])
    return count
  })
  await sleep(milliseconds)
  return (await Promise.all(counts)).at(0) ?? 0
}

function printRow([name, ...figures]: readonly string[]): void {
  console.log(name.padEnd(10) + figures.map((figure) => figure.padStart(20)).join(''))
}

async function run(folder: string): Promise<void> {
  const options = { example: 'waveforms', speed: 'max', settingsFile: join(folder, 'settings.json') } as const
  const host = await BenchHost.create(options, INSTALLATION)
  let status: Status | undefined
  host.subscribe(({ event, data }) => event === 'status' && (status = data))
  const now = (): number => status?.seconds ?? 0
  console.log(`${cpus()[0].model}, Node ${process.version}; ${RUN_MS / 1000} s each, ${PIXELS} pixels\n`)
  printRow(['scope', 'real time', 'CPU per virtual s', 'frames a second'])
  try {
    while (now() < WARM_UP_SECONDS && host.session.state === 'running') await sleep(FIGURES_MS)
    for (const [name, asking] of Object.entries(scenes(host, now))) {
      await watch(asking, WARM_UP_MS)
      const before = { virtual: now(), wall: performance.now(), cpu: process.cpuUsage() }
      const frames = await watch(asking, RUN_MS)
      const virtual = now() - before.virtual
      const wall = (performance.now() - before.wall) / 1000
      const { user, system } = process.cpuUsage(before.cpu)
      const cpu = (user + system) / 1e6 / virtual
      printRow([name, `${(virtual / wall).toFixed(2)}×`, `${cpu.toFixed(2)} s`, (frames / wall).toFixed(1)])
    }
  } finally {
    await host.close()
  }
}

const folder = mkdtempSync(join(tmpdir(), 'l4bench-bench-'))
void run(folder).finally(() => rmSync(folder, { recursive: true }))
