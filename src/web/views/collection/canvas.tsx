import {
  Background,
  Controls,
  ReactFlow,
  useNodesState,
  type Node,
  type NodeProps,
  type Rect,
  type Viewport,
} from '@xyflow/react';
import '@xyflow/react/dist/style.css';
import { useEffect, useRef, type ReactNode } from 'react';
import { PlacementCard, type Placement } from './placement.js';

type PlacementNode = Node<{ placement: Placement }>;

const NODE_TYPES = {
  placement: ({ data }: NodeProps<PlacementNode>) => <PlacementCard placement={data.placement} />,
};

/** For a placement that was given no size. */
const CARD = { width: 200, height: 64 };
const MARGIN = 32;
const [LEAST_ZOOM, MOST_ZOOM] = [0.05, 2];

interface Props {
  readonly placements: readonly Placement[];
  /** The area to show first, and the largest scale to show it at. */
  readonly start: Rect & { readonly zoom: number };
  readonly frozen: boolean;
  /** Told the area that is worth loading, whenever the view comes to rest. */
  readonly look: (area: Rect) => void;
  /** Says whether the move was accepted. */
  readonly move: (id: string, to: { x: number; y: number }) => Promise<boolean>;
}

function nodeOf(placement: Placement): PlacementNode {
  const { id, x, y, zIndex, title } = placement;
  const size = { width: placement.width || CARD.width, height: placement.height || undefined };
  return {
    id,
    type: 'placement',
    position: { x, y },
    zIndex,
    ariaLabel: title,
    data: { placement },
    ...size,
  };
}

export default function Canvas({ placements, start, frozen, look, move }: Props): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const [nodes, setNodes, onNodesChange] = useNodesState<PlacementNode>([]);
  useEffect(() => {
    setNodes((before) => {
      const known = new Map(before.map((node) => [node.id, node]));
      return placements.map((placement) => {
        const old = known.get(placement.id);
        // One that is being moved stays where the reader has it, unless someone else has moved it.
        const stayed = old?.data.placement.x === placement.x && old.data.placement.y === placement.y;
        return { ...old, ...nodeOf(placement), ...((stayed || old?.dragging) && { position: old.position }) };
      });
    });
  }, [placements, setNodes]);

  const save = (moved: readonly PlacementNode[]): void => {
    for (const {
      id,
      position,
      data: { placement },
    } of moved) {
      if (position.x === placement.x && position.y === placement.y) continue;
      void move(id, { x: Math.round(position.x), y: Math.round(position.y) }).then((accepted) => {
        if (!accepted)
          setNodes((all) =>
            all.map((node) => (node.id === id ? { ...node, ...nodeOf(node.data.placement) } : node)),
          );
      });
    }
  };
  const frameSize = (): { width: number; height: number } => ({
    width: frame.current?.clientWidth ?? 0,
    height: frame.current?.clientHeight ?? 0,
  });
  const rest = ({ x, y, zoom }: Viewport): void => {
    const [width, height] = [frameSize().width / zoom, frameSize().height / zoom];
    look({ x: -x / zoom - width / 2, y: -y / zoom - height / 2, width: width * 2, height: height * 2 });
  };
  const firstView = (): Viewport => {
    const { width, height } = frameSize();
    const fit = Math.min(
      (width - 2 * MARGIN) / (start.width + CARD.width),
      (height - 2 * MARGIN) / (start.height + CARD.height),
    );
    const zoom = Math.max(LEAST_ZOOM, Math.min(fit, start.zoom, MOST_ZOOM));
    return { zoom, x: MARGIN - start.x * zoom, y: MARGIN - start.y * zoom };
  };

  return (
    <div
      className="canvas"
      ref={frame}
      onKeyUp={({ key }) => key.startsWith('Arrow') && save(nodes.filter(({ selected }) => selected))}
    >
      <ReactFlow
        nodes={nodes}
        nodeTypes={NODE_TYPES}
        onNodesChange={onNodesChange}
        onNodeDragStop={(_event, _node, moved) => save(moved)}
        onInit={(flow) => void flow.setViewport(firstView())}
        onMoveEnd={(_event, viewport) => rest(viewport)}
        nodesDraggable={!frozen}
        nodesConnectable={false}
        deleteKeyCode={null}
        minZoom={LEAST_ZOOM}
        maxZoom={MOST_ZOOM}
      >
        <Background />
        <Controls showInteractive={false} />
      </ReactFlow>
    </div>
  );
}
