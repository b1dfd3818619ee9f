export interface GroupMember {
  id: string;
  /** The partitions that it holds now. */
  held: number[];
}

/** Shares partitions out evenly, and moves as few as it can, since each move costs a restore. */
export function sharePartitions(count: number, group: GroupMember[]): Map<string, number[]> {
  const members = group.toSorted((a, b) => b.held.length - a.held.length || (a.id < b.id ? -1 : 1));
  const quota = (rank: number): number => Math.ceil((count - rank) / members.length);
  const free = new Set(Array.from({ length: count }, (_, partition) => partition));
  const fill = (share: number[], rank: number, candidates: Iterable<number>): number[] => {
    for (const partition of candidates) {
      if (share.length < quota(rank) && free.delete(partition)) share.push(partition);
    }
    return share;
  };
  const kept = members.map(({ held }, rank) => fill([], rank, held));
  return new Map(members.map(({ id }, rank) => [id, fill(kept[rank], rank, free).sort((a, b) => a - b)]));
}
