// The shapes that the modules share. Only the type checker reads this file.

type Point = { x: number; y: number };
type Rectangle = { left: number; top: number; right: number; bottom: number };

/** A link's names are its two ends, then its id if only one of several parallel links is meant. */
type Failure = { kind: string; names: string[] };
/** What the URL holds. Empty text stands for no choice. */
type Scenario = { source: string; target: string; failures: Failure[]; stretch: string };

type Named = { name: string; label: string | null };
type Vertex = Named & Point;
/** Number `lane` of the `lanes` links that join the same ends. */
type Link<End = Vertex> = { id: string; weight: number; lane: number; lanes: number; ends: [End, End] };
type Thing = Vertex | Link;
type Drawing<End = Vertex> = { vertices: Vertex[]; links: Link<End>[] };

// The server refers to vertices and links by their numbers in a drawing, and `picture.js` puts them in place.
type Route<V = Vertex, L = Link> = { distance: number | null; hops: number; vertices: V[]; links: L[] };
type Choice<V = Vertex> = { vertex?: V; error?: string };
type Outage<V = Vertex, L = Link> = Choice<V> & { links: L[]; count: number };
type Scene<V = Vertex, L = Link> = {
  index: string;
  drawing: Drawing<V>;
  ends: Choice<V>[];
  failures: Outage<V, L>[];
  normal: Route<V, L> | null;
  detour: Route<V, L> | null;
};

type Network = {
  index: string;
  extent: "whole" | "area" | "surroundings";
  bounds: Rectangle | null;
  coordinates: boolean;
  opening: [string, string];
};
type Info = { vertices: number; edges: number; faults: number; stretch: number; server: { search: boolean } };
type Answer = { distance: number | null; lower_bound: number | null; method: string; milliseconds: number };
type Names = { vertices: Named[]; links: Link<Named>[]; groups: { name: string; count: number }[] };
type Worst = { link: Link<Named> | null; cuts: number; stretch: number };

/** The network behind the scene. A crowded area is an image, and its vertices are only there to be picked. */
type Ground = { drawing: Drawing; backdrop?: { area: Rectangle; image: OffscreenCanvas } };
type Colours = Record<"ground" | "text" | "quiet" | "link" | "vertex" | "normal" | "detour" | "failed", string>;

/** What the user can do to a scenario. */
type Actions = {
  choose(end: "source" | "target", name: string): void;
  fail(failure: Failure): void;
  restore(positions: number[]): void;
  reveal(things: Thing[]): void;
};
