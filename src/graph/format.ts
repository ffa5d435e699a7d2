/** The JSON form of a graph, as `schemas/graph.schema.json` describes it. */

/** A value that plain JSON cannot carry without loss. */
export type TaggedValue =
  | { integer: string }
  | { float: string }
  | { date: string }
  | { time: string }
  | { localtime: string }
  | { datetime: string }
  | { localdatetime: string }
  | { duration: string }
  | { point: string }
  | { bytes: string };

export type ScalarValue = string | number | boolean | TaggedValue;
export type PropertyValue = ScalarValue | ScalarValue[];

/** The value of a Cypher parameter. A map that would read as a tagged value is wrapped in `{ map: … }`. */
export type ArgumentValue = ScalarValue | null | ArgumentValue[] | { [key: string]: ArgumentValue };

export interface GraphNode {
  id: string;
  labels: string[];
  properties: Record<string, PropertyValue>;
}

export interface GraphEdge {
  from: string;
  type: string;
  to: string;
  properties?: Record<string, PropertyValue>;
}

export interface GraphData {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** A name whose node was deleted maps to null. */
  names: Record<string, string | null>;
}
