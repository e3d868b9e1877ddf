import { z } from 'zod'
import { type Params, type Replies, type ReplyMessage, type RequestName, requests } from '../../preload/protocol'

const envelope = z.object({ id: z.int(), name: z.string().max(64), params: z.unknown() })

function isRequestName(name: string): name is RequestName {
  return Object.hasOwn(requests, name)
}

/** Validates whatever a renderer sent, has `serve` carry it out, and turns any failure into a reply. */
export async function answer(
  message: unknown,
  serve: (name: RequestName, params: Params<RequestName>) => Promise<Replies[RequestName]>,
): Promise<ReplyMessage> {
  const { data } = envelope.safeParse(message)
  if (!data) return { id: -1, error: 'A request needs an id, a name and params.' }
  const { id, name } = data
  if (!isRequestName(name)) return { id, error: `There is no request "${name}".` }
  const params = requests[name].safeParse(data.params)
  if (!params.success) {
    const [issue] = params.error.issues
    return { id, error: `${[name, ...issue.path].join('.')}: ${issue.message}` }
  }
  try {
    return { id, result: await serve(name, params.data) }
  } catch (error) {
    return { id, error: (error as Error).message }
  }
}
