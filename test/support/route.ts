// The network between one client and its brokers, as TCP relays on loopback.
import { once } from 'node:events';
import { connect, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { steadyPort } from './broker-java.js';

type Direction = 'requests' | 'answers';

export class Route {
  /** Where a client reaches each broker. */
  readonly brokers: string[] = [];
  /** Added in each direction. */
  delayMs = 0;
  readonly #servers: Server[] = [];
  readonly #sockets = new Set<Socket>();
  #cut?: { brokers: number[]; directions: Direction[]; healed: Promise<void> };

  static async open(targets: string[]): Promise<Route> {
    const route = new Route();
    for (const [broker, target] of targets.entries()) {
      const port = await steadyPort();
      const server = createServer({ noDelay: true }, (client) => route.#relay(client, broker, target));
      await once(server.listen(port, '127.0.0.1'), 'listening');
      route.#servers.push(server);
      route.brokers.push(`127.0.0.1:${port}`);
    }
    return route;
  }

  /**
   * Nothing passes, and nobody is told, until the result is called. What was sent meanwhile then arrives late, as TCP
   * would have it, even if its sender has given up.
   */
  cut(brokers = [...this.brokers.keys()], directions: Direction[] = ['requests', 'answers']): () => void {
    let heal: () => void;
    this.#cut = { brokers, directions, healed: new Promise((resolve) => (heal = resolve)) };
    return () => {
      this.#cut = undefined;
      heal();
    };
  }

  /** Breaks every connection, and loses what was on its way. */
  reset(): void {
    for (const socket of this.#sockets) socket.destroy();
  }

  close(): void {
    for (const server of this.#servers) server.close();
    this.reset();
  }

  #relay(client: Socket, broker: number, target: string): void {
    const [host, port] = target.split(':');
    const server = connect({ host, port: Number(port), noDelay: true });
    this.#pipe(client, server, broker, 'requests');
    this.#pipe(server, client, broker, 'answers');
  }

  #pipe(from: Socket, to: Socket, broker: number, direction: Direction): void {
    let queue = Promise.resolve();
    const pass = (deliver: () => void): void => {
      const due = performance.now() + this.delayMs;
      queue = queue.then(async () => {
        if (due > performance.now()) await sleep(due - performance.now());
        if (this.#cut?.brokers.includes(broker) && this.#cut.directions.includes(direction))
          await this.#cut.healed;
        if (to.writable) deliver();
      });
    };
    this.#sockets.add(from);
    from.on('data', (bytes) => pass(() => to.write(bytes)));
    from.on('error', () => {});
    from.on('close', () => {
      this.#sockets.delete(from);
      pass(() => to.end());
    });
  }
}
