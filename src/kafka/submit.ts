import { allRejections } from '../formats/checks/chunk.js';
import { type CheckedMessage, partsOf } from '../formats/stream/check-message.js';
import type { Rejection } from '../messages/outcome.js';
import type { InputLog } from '../service/input-log.js';
import {
  type Admit,
  BusyError,
  type Counted,
  countedOf,
  type Delegate,
  NotOwnerError,
  type Receipt,
} from '../service/service.js';
import type { InstanceContext } from './partition/context.js';
import { homePartition } from './routing.js';
import { TICKET_HEADER } from './tickets.js';
import type { Topic } from './topics/topics.js';
import { BrokerError } from './transport.js';
import { within } from './waiting.js';

const REGISTRY_WAIT_MS = 10_000;

export interface SubmitContext extends InstanceContext {
  votes: Topic;
  inputLog: InputLog;
  admit?: Admit;
}

/** Writes a message to the input topic as it is, straight to its project's partition. */
export async function submit(context: SubmitContext, message: Uint8Array): Promise<Receipt> {
  const [receipt] = await write(context, message, await check(context, message));
  return receipt;
}

/** As `Service.count`. `requireOwner` throws unless this instance holds the project, for only then does it see the commit. */
export async function count(
  context: SubmitContext,
  message: Uint8Array,
  requireOwner: (project: string) => Promise<unknown>,
  delegate: Delegate,
): Promise<Counted> {
  const checked = await check(context, message);
  if (!checked.others) {
    if (checked.chunk) await requireOwner(checked.chunk.project);
    return context.tickets.wait((ticket) => write(context, message, checked, { [TICKET_HEADER]: ticket }));
  }
  // Each project's votes go in as a message of their own, since each may have another owner.
  const counted = partsOf(checked).map(async (part) => {
    const { project, votes = [] } = part.chunk!;
    const own = votes.map((vote) => ({ ...vote, task: vote.task || undefined }));
    const bytes = Buffer.from(JSON.stringify({ project, votes: own }));
    const result = await count(context, bytes, requireOwner, delegate).catch((error: unknown) => {
      if (error instanceof NotOwnerError) return delegate(error.url, bytes);
      throw error;
    });
    return { ...result, rejected: allRejections(part, result.rejected) };
  });
  refuse(context, checked.rejected);
  const whole = countedOf(await Promise.all(counted));
  return checked.warning ? { ...whole, warnings: [checked.warning, ...(whole.warnings ?? [])] } : whole;
}

async function check({ decoder, admit }: SubmitContext, message: Uint8Array): Promise<CheckedMessage> {
  const checked = await within(REGISTRY_WAIT_MS, decoder.chunk(message), () => {
    throw new BusyError('The schema registry is not answering.');
  });
  admit?.(checked);
  return checked;
}

async function write(
  context: SubmitContext,
  message: Uint8Array,
  checked: CheckedMessage,
  headers?: Record<string, string>,
): Promise<[Receipt, isWritten: boolean]> {
  const { transport, votes } = context;
  const { chunk, rejected, warning } = checked;
  if (!chunk) return [refuse(context, rejected), false];
  const record = { key: Buffer.from(chunk.project), value: Buffer.from(message), headers };
  try {
    if (await transport.append(votes.name, homePartition(chunk.project, votes.partitions), record)) {
      const accepted = partsOf(checked).reduce((sum, part) => sum + (part.chunk?.votes?.length ?? 0), 0);
      return [{ accepted, rejected, ...(warning && { warnings: [warning] }) }, true];
    }
  } catch (error) {
    if (!(error instanceof BrokerError)) throw error;
    throw new BusyError(`Kafka did not confirm the chunk: ${error.message}`, { cause: error });
  }
  const refusal = `The chunk is too large for ${votes.name}, even compressed. Send it in parts.`;
  return [refuse(context, [{ reason: 'limit', message: refusal }]), false];
}

/** Counts and logs what never reaches the input topic. */
function refuse({ observer, inputLog }: SubmitContext, rejected: Rejection[]): Receipt {
  const receipt = { accepted: 0, rejected };
  for (const { reason } of rejected) observer.refused?.(reason);
  inputLog.add(receipt);
  return receipt;
}
