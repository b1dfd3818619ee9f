import type { TaskContent } from '../../../messages/chunk.js';
import type { ProjectStore } from '../../state/codec.js';
import { Records } from './records.js';

/** A node that outgrows this is split, so that no record is large. */
const WIDEST = 64;
const ROOT = 0;

/** Members are in the order of their positions, and then of their ids. Those with no position come first. */
export type Place = [position: number, task: string];

interface Node {
  /** A leaf's members; or for each child, a place before which it has none. */
  places: Place[];
  children?: number[];
  /** Only the root has these: the members of the group, and the nodes that it has ever had. */
  size?: number;
  nodes?: number;
}

export function placeOf(task: string, { position }: TaskContent): Place {
  return [position ?? -Infinity, task];
}

/** Each group's members, as a B+ tree of records, so that a group may be of any size and come in any order. */
export class Groups {
  readonly #nodes: Records<Node>;

  constructor(store: ProjectStore) {
    this.#nodes = new Records(store, 'group');
  }

  sizeOf(group: string): number {
    return this.#nodes.get(keyOf(group, ROOT))?.size ?? 0;
  }

  membersOf(group: string, most = Infinity): string[] {
    const members: string[] = [];
    this.walk(group, [-Infinity, ''], 1, ([, task]) => members.push(task) < most);
    return members;
  }

  /** Visits the members after a place, or with a `way` of -1 those before it, nearest first, until `visit` says false. */
  walk(group: string, from: Place, way: 1 | -1, visit: (place: Place) => boolean): void {
    const walk = ({ places, children }: Node): boolean => {
      let at = countUpTo(places, from) - 1;
      if (children) at = Math.max(0, at);
      else if (way > 0 || (at >= 0 && compare(places[at], from) === 0)) at += way;
      for (; at >= 0 && at < places.length; at += way)
        if (!(children ? walk(this.#node(group, children[at])) : visit(places[at]))) return false;
      return true;
    };
    const root = this.#nodes.get(keyOf(group, ROOT));
    if (root) walk(root);
  }

  add(group: string, place: Place): void {
    const root = this.#nodes.get(keyOf(group, ROOT)) ?? { places: [], size: 0, nodes: 1 };
    const put = (node: Node): number => {
      this.#nodes.set(keyOf(group, root.nodes!), node);
      return root.nodes!++;
    };
    /** Returns the upper half, if the node had to be split. */
    const insert = (node: Node): Node | undefined => {
      const { places, children } = node;
      const at = countUpTo(places, place);
      if (!children) places.splice(at, 0, place);
      else {
        if (at === 0) places[0] = place;
        const index = Math.max(0, at - 1);
        const child = this.#node(group, children[index]);
        const upper = insert(child);
        this.#nodes.set(keyOf(group, children[index]), child);
        if (upper) {
          places.splice(index + 1, 0, upper.places[0]);
          children.splice(index + 1, 0, put(upper));
        }
      }
      if (places.length <= WIDEST) return undefined;
      return {
        places: places.splice(WIDEST / 2),
        ...(children && { children: children.splice(WIDEST / 2) }),
      };
    };
    const upper = insert(root);
    if (upper) {
      const lower = { places: root.places, ...(root.children && { children: root.children }) };
      [root.places, root.children] = [
        [lower.places[0], upper.places[0]],
        [put(lower), put(upper)],
      ];
    }
    root.size! += 1;
    this.#nodes.set(keyOf(group, ROOT), root);
  }

  /** The place must be a member's. A node is dropped once it is empty. */
  remove(group: string, place: Place): void {
    const remove = (number: number): boolean => {
      const node = this.#node(group, number);
      const at = countUpTo(node.places, place) - 1;
      if (!node.children || remove(node.children[at])) {
        node.places.splice(at, 1);
        node.children?.splice(at, 1);
      }
      if (number === ROOT) node.size! -= 1;
      this.#nodes.set(keyOf(group, number), node.places.length > 0 ? node : undefined);
      return node.places.length === 0;
    };
    remove(ROOT);
  }

  save(): void {
    this.#nodes.save();
  }

  #node(group: string, number: number): Node {
    return this.#nodes.get(keyOf(group, number))!;
  }
}

function keyOf(group: string, node: number): string {
  return `${node}/${group}`;
}

function compare(a: Place, b: Place): number {
  if (a[0] !== b[0]) return a[0] < b[0] ? -1 : 1;
  return a[1] === b[1] ? 0 : a[1] < b[1] ? -1 : 1;
}

/** How many of the places are not after this one. */
function countUpTo(places: readonly Place[], place: Place): number {
  let [low, high] = [0, places.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(places[middle], place) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}
