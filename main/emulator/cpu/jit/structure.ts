import { PC } from '../layout'
import { type Emitter, ROUTE } from './emitter'
import { fetchWait } from './memory'
import { addressAfter, type Block, isConditional, isInterpreted } from './plan'
import { translateBlock } from './translate'
import { block, br, brTable, type Code, get, i32, int, Label, loop, set, UNREACHABLE, when } from './wasm'

/** A branch further back than this is taken for a tail call, not a loop. */
const LONGEST_LOOP_BYTES = 4096

/** A block, or a loop over a run of blocks, by their indices in address order. */
interface Item {
  readonly first: number
  last: number
  /** Branching here arrives at the start of the item. */
  readonly before: Label
  readonly again: Label | null
  readonly children: Item[]
}

function item(first: number, last: number, loops: boolean): Item {
  return { first, last, before: new Label(), again: loops ? new Label() : null, children: [] }
}

/** Runs `bodies` in order, with each label leading to the start of its body; `head` comes first. */
function sequence(head: Code, labels: readonly Label[], bodies: readonly Code[]): Code {
  return bodies.reduce((earlier, body, k) => [block(labels[k], earlier), body], head)
}

/**
 * Turns blocks and branches into WebAssembly's nested scopes. Backward branches become real loops and forward
 * ones direct. A jump into the middle of a loop puts its goal in ROUTE, which each loop on the way looks at;
 * returns and other indirect branches find their block by a hash of the address.
 */
export class Structure {
  private readonly indexOf: Map<number, number>
  private readonly root: Item
  private readonly dispatch = new Label()
  /** The direct branches, as [from, to]. */
  private readonly edges: [number, number][] = []
  private readonly loopAt = new Map<number, Item>()
  /** The blocks to which a direct branch comes from another cache line. For the others, the dispatcher looks. */
  private readonly fetchesFirst = new Set<number>()
  private readonly routed = new Set<number>()

  constructor(
    private readonly e: Emitter,
    private readonly blocks: readonly Block[],
  ) {
    this.indexOf = new Map(blocks.map(({ address }, index) => [address, index]))
    this.root = item(0, blocks.length - 1, false)
    blocks.forEach((each, from) => this.addEdges(each, from))
    this.nest()
    const entries = blocks.flatMap(({ entry }, to): [number, number][] => (entry ? [[-1, to]] : []))
    for (const [from, to] of [...this.edges, ...entries])
      if (from < to && this.needsRoute(from, to)) this.routed.add(to)
  }

  emit(): Code {
    return [loop(this.dispatch, this.emitItems(this.root, this.dispatcher())), UNREACHABLE]
  }

  private addEdges({ steps }: Block, from: number): void {
    const last = steps[steps.length - 1]
    const i = last.instruction
    const next = !i.branches || isConditional(last) ? [addressAfter(i)] : []
    for (const address of i.branches && !i.indirect ? [...next, i.imm] : next) {
      const to = this.indexOf.get(address)
      if (to === undefined) continue
      this.edges.push([from, to])
      if (this.blocks[to].steps[0].instruction.line !== i.line) this.fetchesFirst.add(to)
      if (to > from) continue
      // Overlapping blocks, from a jump into an IT block, can make even the next address lie behind.
      this.blocks[to].entry = true
      if (i.link || i.address - address > LONGEST_LOOP_BYTES) continue
      this.loopAt.set(to, item(to, from, true))
    }
  }

  /** Loops that overlap are stretched until they nest. */
  private nest(): void {
    const open = [this.root]
    this.blocks.forEach((_, index) => {
      while (open[open.length - 1].last < index) open.pop()
      const inner = this.loopAt.get(index)
      if (inner) {
        open[open.length - 1].children.push(inner)
        for (const outer of open) outer.last = Math.max(outer.last, inner.last)
        open.push(inner)
      }
      open[open.length - 1].children.push(item(index, index, false))
    })
  }

  /** The outermost item that holds block `to` but not block `from`. */
  private itemTowards(from: number, to: number): Item {
    let found = this.root
    do found = found.children.find((child) => child.first <= to && to <= child.last) ?? found
    while (found.first <= from && from <= found.last)
    return found
  }

  private needsRoute(from: number, to: number): boolean {
    return this.itemTowards(from, to).first !== to
  }

  private forward(from: number, to: number): Code {
    return [this.needsRoute(from, to) ? set(ROUTE, int(to)) : [], br(this.itemTowards(from, to).before)]
  }

  private jump(from: number, address: number, it: number): Code {
    const to = it === 0 ? this.indexOf.get(address) : undefined
    if (to === undefined) {
      const next = this.e.cpu.code.known(address)
      const kind = next && isInterpreted(next) ? 'interpreted' : 'bailed'
      if (kind === 'bailed' && it === 0) return [set(PC, int(address)), this.e.leave()]
      return this.e.exit({ kind, address, it, cycles: 0, instructions: 0 })
    }
    if (to > from) return this.forward(from, to)
    const around = this.loopAt.get(to)
    return around?.again && from <= around.last ? br(around.again) : [set(PC, int(address)), br(this.dispatch)]
  }

  private dispatcher(): Code {
    const entries = this.blocks.flatMap(({ entry }, index) => (entry ? [index] : []))
    const size = 2 ** Math.ceil(Math.log2(4 * entries.length))
    const buckets = new Map<number, number[]>()
    for (const index of entries) {
      const hash = (this.blocks[index].address >>> 1) & (size - 1)
      buckets.set(hash, [...(buckets.get(hash) ?? []), index])
    }
    const missed = new Label()
    const labels = new Map([...buckets.keys()].map((hash) => [hash, new Label()]))
    const table = Array.from({ length: size }, (_, hash) => labels.get(hash) ?? missed)
    const tryEntry = (index: number): Code => {
      const { address, steps } = this.blocks[index]
      const fetch = this.fetchesFirst.has(index) ? [] : fetchWait(steps[0].instruction)
      return when(i32.eq(get(PC), int(address)), [fetch, this.forward(-1, index)])
    }
    const bodies = [...buckets.values()].map((bucket) => [bucket.map(tryEntry), br(missed)])
    const choose = brTable(i32.and(i32.shrU(get(PC), int(1)), int(size - 1)), table, missed)
    return [block(missed, sequence(choose, [...labels.values()], bodies)), this.e.leave()]
  }

  private emitItems({ children }: Item, head: Code): Code {
    const bodies = children.map((child) =>
      child.again ? this.emitLoop(child, child.again) : this.emitBlock(child.first),
    )
    return sequence(
      head,
      children.map((child) => child.before),
      bodies,
    )
  }

  private emitLoop(item: Item, again: Label): Code {
    const translate = (): Code => loop(again, this.emitItems(item, this.router(item)))
    return item.children.some((child) => child.again) ? translate() : this.e.registers.loop(translate)
  }

  private router({ first, last, children }: Item): Code {
    if (![...this.routed].some((index) => index > first && index <= last)) return []
    const labels = children.flatMap((child) => Array<Label>(child.last - child.first + 1).fill(child.before))
    return when(get(ROUTE), brTable(i32.sub(get(ROUTE), int(first)), labels, labels[0]))
  }

  private emitBlock(index: number): Code {
    const jumps = {
      to: (address: number, it: number) => this.jump(index, address, it),
      indirect: () => br(this.dispatch),
    }
    const arrive = this.routed.has(index) ? set(ROUTE, int(0)) : []
    return [arrive, translateBlock(this.e, this.blocks[index], jumps, this.fetchesFirst.has(index))]
  }
}
