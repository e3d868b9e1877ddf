import type { Params, Replies, RequestName } from '../../preload/protocol'

/** Answers to some of the protocol's requests. */
export type Handlers<Names extends RequestName> = {
  readonly [Name in Names]: (params: Params<Name>) => Replies[Name] | Promise<Replies[Name]>
}
