import { z } from 'zod';
import type { Session } from '../client/session.js';

export interface Permissions {
  /** Whether tools may change the graph and the repository's files. */
  readonly write: boolean;
}

export interface Tool<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  /** For a model: when to call it, and what comes back. */
  readonly description: string;
  readonly input: Shape;
  /** Absent for a tool that only reads. */
  readonly writes?: 'additively' | 'destructively';
  /** The lines of its answer. A refusal is a `TrkError`. */
  answer(session: Session, input: z.infer<z.ZodObject<Shape>>): Promise<readonly string[]>;
}

export function defineTool<Shape extends z.ZodRawShape>(tool: Tool<Shape>): Tool {
  return tool;
}

export function limitInput(usual: number): z.ZodDefault<z.ZodInt> {
  return z.int().min(1).max(200).default(usual).describe('The most entries in a list.');
}
