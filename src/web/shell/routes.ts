import type { ComponentType } from 'react';
import { Benchmarks } from '../views/benchmarks.js';
import { Board } from '../views/board/board.js';
import { Boards } from '../views/board/boards.js';
import { Branch } from '../views/branch.js';
import { Collection } from '../views/collection/collection.js';
import { Collections } from '../views/collection/collections.js';
import { Coverage } from '../views/coverage.js';
import { Findings } from '../views/findings.js';
import { History } from '../views/history.js';
import { Item } from '../views/item/item.js';
import { Items } from '../views/items.js';
import { Matrix } from '../views/matrix.js';
import { Overview } from '../views/overview.js';
import { Queues } from '../views/queues.js';
import { Roadmap } from '../views/roadmap.js';
import { Suggestions } from '../views/suggestions.js';
import { TraceList } from '../views/trace-list.js';
import { UseCases } from '../views/use-cases.js';

export interface Route {
  readonly view: string;
  readonly View: ComponentType;
  /** Its place in the sidebar, if it has one. */
  readonly menu?: readonly [group: string, label: string];
}

export const ROUTES: readonly Route[] = [
  { view: '', View: Overview, menu: ['Project', 'Overview'] },
  { view: 'items', View: Items, menu: ['Project', 'Items'] },
  { view: 'collections', View: Collections, menu: ['Project', 'Collections'] },
  { view: 'history', View: History, menu: ['Project', 'History'] },
  { view: 'coverage', View: Coverage, menu: ['Is it built?', 'Coverage'] },
  { view: 'matrix', View: Matrix, menu: ['Is it built?', 'Matrix'] },
  { view: 'findings', View: Findings, menu: ['Is it built?', 'Findings'] },
  { view: 'suggestions', View: Suggestions, menu: ['Is it built?', 'Suggested links'] },
  { view: 'use-cases', View: UseCases, menu: ['Is it ready?', 'Use cases'] },
  { view: 'benchmarks', View: Benchmarks, menu: ['Is it ready?', 'Benchmarks'] },
  { view: 'roadmap', View: Roadmap, menu: ['What is next?', 'Roadmap'] },
  { view: 'queues', View: Queues, menu: ['What is next?', 'Queues'] },
  { view: 'boards', View: Boards, menu: ['What is next?', 'Spec boards'] },
  { view: 'board', View: Board },
  { view: 'branch', View: Branch },
  { view: 'collection', View: Collection },
  { view: 'item', View: Item },
  { view: 'trace', View: TraceList },
];
