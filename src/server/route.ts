import type { IncomingMessage } from 'node:http';
import type { z } from 'zod';
import type { ProjectView } from '../messages/project-view.js';
import type { Service } from '../service/service.js';
import type { Access } from './access/access.js';
import type { Scope } from './access/tokens.js';
import { type ErrorCode, HttpError } from './http-error.js';
import type { Metrics } from './metrics/metrics.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a route has to work with. */
export interface Call<Parameters = unknown> {
  service: Service;
  metrics: Metrics;
  /** What the caller's token may do. */
  access: Access;
  /** From the path and the query, checked. */
  parameters: Parameters;
  /** The body of a POST, decompressed. */
  body: Buffer;
  request: IncomingMessage;
  /** Aborts when the client leaves. */
  signal: AbortSignal;
  /** Aborts when the server closes. */
  closing: AbortSignal;
}

/** One route: what serves it, and what the OpenAPI description says of it. */
export interface Route<Shape extends z.ZodRawShape = z.ZodRawShape> {
  /** OpenAPI's operationId. */
  name: string;
  method: 'GET' | 'POST';
  /** With parameters in braces. */
  path: string;
  summary: string;
  /**
   * What a token needs, for the project of the parameter `project`, or with none of those for all projects.
   * Every token has `any`. An `open` route needs no token, so it must show no vote, label or worker.
   */
  scope: Scope | 'any' | 'open';
  /** Where no parameter names the project, a token for some will do: the handler keeps to those, by `access`. */
  keepsToProjects?: boolean;
  /** It serves the dashboard alone, and so is no part of the API that is described and kept. */
  internal?: boolean;
  /** Those that the path does not name come from the query. All arrive as text. */
  parameters?: z.ZodObject<Shape>;
  /** The body's schema by media type. */
  takes?: Record<string, JsonSchema>;
  /** The answer's schema by media type. */
  gives: Record<string, JsonSchema>;
  /** What a 202 means, if it may give one. The answer has the same schema. */
  defers?: string;
  /** Errors beyond those that any such route may give. */
  errors?: ErrorCode[];
  /** Anything but a `Response` is sent as JSON. A `NotOwnerError` sends the request on to the right instance. */
  handle(call: Call<z.infer<z.ZodObject<Shape>>>): object | Promise<object>;
}

/** Types a route's handler by its parameters. */
export function route<Shape extends z.ZodRawShape>(definition: Route<Shape>): Route {
  return definition;
}

/** Runs a query on a project's committed state. A project that does not exist is a 404. */
export function ask<T>(service: Service, project: string, query: (view: ProjectView) => T): Promise<T> {
  return service.read(project, (view) => query(found(view, 'project', project)));
}

/** The headers of an answer that a browser saves. The name must be no user's text. */
export function attachment(name: string, type: string): Record<string, string> {
  return { 'Content-Type': type, 'Content-Disposition': `attachment; filename="${name}"` };
}

export function found<T>(value: T | undefined, kind: string, id: string): T {
  if (value === undefined) throw new HttpError('not_found', `There is no ${kind} ${JSON.stringify(id)}.`);
  return value;
}
