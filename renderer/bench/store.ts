import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import type {
  EventMessage,
  FindingView,
  Hello,
  Params,
  Replies,
  RequestName,
  Session,
  Status,
  TerminalName,
} from '../../preload/protocol'
import { useNotices } from './notices'
import { connect as connectTransport, NOT_CONNECTED, type Send } from './transport'

/** The renderer's copy of the bench's state, and its only way to ask the bench for anything. */
export const useBench = defineStore('bench', () => {
  const notices = useNotices()
  const catalog = shallowRef<Pick<Hello, 'version' | 'boards' | 'examples'>>({ version: '', boards: [], examples: [] })
  const session = shallowRef<Session | null>(null)
  const latestStatus = shallowRef<Status | null>(null)
  const findings = shallowRef<FindingView[]>([])
  /** Bytes that each terminal has put out. */
  const terminalEnds = ref<Partial<Record<TerminalName, number>>>({})
  const lost = ref(false)
  /** How many of the user's requests are under way. */
  const unanswered = ref(0)
  let send: Send | undefined
  let lastId = 0

  const status = computed(() =>
    latestStatus.value?.generation === session.value?.generation ? latestStatus.value : null,
  )
  const generation = computed(() => session.value?.generation)
  const running = computed(() => session.value?.state === 'running' && !lost.value)
  /** Whether there is an emulator to ask. */
  const alive = computed(() => Boolean(session.value?.firmware) && session.value?.state !== 'crashed' && !lost.value)
  /** The same across reloads of one firmware. */
  const firmwareKey = computed(() => session.value?.firmware?.path ?? session.value?.firmware?.name ?? '')

  async function request<Name extends RequestName>(name: Name, params: Params<Name>): Promise<Replies[Name]> {
    if (!send) throw new Error(NOT_CONNECTED)
    const reply = await send({ id: ++lastId, name, params })
    if ('error' in reply) throw new Error(reply.error)
    return reply.result as Replies[Name]
  }

  /** A request that the user made, so that a refusal is shown to them. */
  async function act<Name extends RequestName>(name: Name, params: Params<Name>): Promise<void> {
    unanswered.value++
    await request(name, params).catch(notices.report)
    unanswered.value--
  }

  function receive({ event, data }: EventMessage): void {
    switch (event) {
      case 'session':
        if (data.generation !== generation.value) {
          findings.value = []
          notices.dismissErrors()
        }
        session.value = data
        break
      case 'status':
        latestStatus.value = data
        break
      case 'findings':
        findings.value = data
        break
      case 'terminal':
        terminalEnds.value[data.terminal] = data.end
        break
      case 'notice':
        notices.show(data.severity, data.message)
    }
  }

  async function connect(): Promise<void> {
    send = await connectTransport(receive, () => (lost.value = true))
    notices.dismissErrors()
    const hello = await request('hello', {})
    catalog.value = hello
    session.value = hello.session
    latestStatus.value = hello.status
    findings.value = hello.findings
    terminalEnds.value = hello.terminals
    lost.value = false
  }

  return {
    catalog,
    session,
    status,
    findings,
    terminalEnds,
    lost,
    unanswered,
    generation,
    running,
    alive,
    firmwareKey,
    request,
    act,
    connect,
  }
})
