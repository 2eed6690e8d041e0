//! A spanning forest in depth-first order, and the other edges arranged by where their ends lie in that order.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

use crate::{
    Result,
    graph::{EdgeId, Topology, Vertex},
    storage::{Array, FileWriter, Sections},
};

/// The most chords in a leaf of the k-d tree.
pub(super) const LEAF: usize = 16;
const NO_EDGE: EdgeId = EdgeId::new(u32::MAX);

/// A vertex's subtree is the positions `enter..leave`, and hangs from the edge `up`.
#[derive(Clone, Copy, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub(super) struct Place {
    pub(super) enter: u32,
    pub(super) leave: u32,
    pub(super) up: EdgeId,
}

/// The least and greatest position of some chords' earlier ends, then of their later ends.
pub(super) type Extent = [[u32; 2]; 2];

/// What [`Cuts`](super::cuts::Cuts) needs to tell whether failures separate two vertices.
#[derive(Clone, Default)]
pub(super) struct Forest {
    /// The component of each vertex, or nothing if there is only one.
    components: Array<u32>,
    pub(super) places: Array<Place>,
    /// The edges outside the forest. Node i of the k-d tree gives its halves to nodes 2i and 2i + 1.
    pub(super) chords: Array<EdgeId>,
    pub(super) extents: Array<Extent>,
}

impl Forest {
    pub(super) fn build(graph: Topology) -> Self {
        let mut places = vec![Place { enter: 0, leave: 1, up: NO_EDGE }; graph.vertex_count()];
        let (mut components, order) = components(graph, |vertex, edge| places[vertex].up = edge);
        // Until a vertex has its position, `leave` is the size of its subtree; after that, its next free position.
        for &vertex in order.iter().rev() {
            let Place { up, leave: size, .. } = places[vertex];
            if up != NO_EDGE {
                places[graph.other_end(up, vertex)].leave += size;
            }
        }
        let mut next_root = 0;
        for &vertex in &order {
            let Place { up, leave: size, .. } = places[vertex];
            let free = if up == NO_EDGE { &mut next_root } else { &mut places[graph.other_end(up, vertex)].leave };
            let enter = std::mem::replace(free, *free + size);
            places[vertex] = Place { enter, leave: enter + 1, up };
        }
        let chord = |edge: EdgeId| {
            let [one, other] = graph.ends[edge].map(|end| places[end]);
            let ends = [one.enter.min(other.enter), one.enter.max(other.enter)];
            (one.up != edge && other.up != edge).then_some((ends, edge))
        };
        let mut chords: Vec<_> = graph.edge_ids().filter_map(chord).collect();
        let mut extents = vec![Extent::default(); node_count(chords.len())];
        arrange(&mut chords, 1, &mut extents);
        if components.iter().all(|&component| component == 0) {
            components.clear();
        }
        let chords: Vec<EdgeId> = chords.into_iter().map(|chord| chord.1).collect();
        Self { components: components.into(), places: places.into(), chords: chords.into(), extents: extents.into() }
    }

    /// About the size of the forest of a graph.
    pub(super) fn bytes(graph: Topology) -> u64 {
        let chords = graph.edge_count().saturating_sub(graph.vertex_count() - 1);
        (16 * graph.vertex_count() + 4 * chords + size_of::<Extent>() * node_count(chords)) as u64
    }

    /// Whether two vertices are disconnected even with nothing failed.
    #[inline]
    pub(super) fn apart(&self, one: Vertex, other: Vertex) -> Result<bool> {
        Ok(!self.components.is_empty() && self.components.get(one.index())? != self.components.get(other.index())?)
    }

    pub(super) fn write(&self, file: &mut FileWriter) -> Result<()> {
        file.section(self.components.all()?)?;
        file.section(self.places.all()?)?;
        file.section(self.chords.all()?)?;
        file.section(self.extents.all()?)
    }

    pub(super) fn read(file: &mut Sections, vertices: usize, edges: usize) -> Result<Self> {
        let read =
            Self { components: file.array()?, places: file.array()?, chords: file.array()?, extents: file.array()? };
        file.require([0, vertices].contains(&read.components.len()) && read.places.len() == vertices)?;
        file.require(read.chords.len() <= edges && read.extents.len() == node_count(read.chords.len()))?;
        Ok(read)
    }
}

/// Each vertex's component, and the vertices in breadth-first order. Reports the edge by which each was reached.
pub(super) fn components(graph: Topology, mut reached: impl FnMut(Vertex, EdgeId)) -> (Vec<u32>, Vec<Vertex>) {
    let (mut components, mut order) = (vec![u32::MAX; graph.vertex_count()], Vec::with_capacity(graph.vertex_count()));
    let (mut count, mut next) = (0, 0);
    for root in graph.vertices() {
        if components[root] != u32::MAX {
            continue;
        }
        components[root] = count;
        order.push(root);
        while let Some(&tail) = order.get(next) {
            next += 1;
            for arc in graph.arcs(tail) {
                if components[arc.head] == u32::MAX {
                    components[arc.head] = count;
                    order.push(arc.head);
                    reached(arc.head, arc.edge);
                }
            }
        }
        count += 1;
    }
    (components, order)
}

fn node_count(chords: usize) -> usize {
    2 * chords.div_ceil(LEAF).next_power_of_two()
}

/// How many of a node's chords go to its first child, unless it is a leaf.
pub(super) fn first_half(chords: usize) -> Option<usize> {
    (chords > LEAF).then_some(chords / 2)
}

fn arrange(chords: &mut [([u32; 2], EdgeId)], node: usize, extents: &mut [Extent]) {
    let range = |axis: usize| {
        chords.iter().fold([u32::MAX, 0], |[least, most], chord| [least.min(chord.0[axis]), most.max(chord.0[axis])])
    };
    extents[node] = [range(0), range(1)];
    // Sorted leaves and keys without ties make the file independent of the selection algorithm.
    let Some(half) = first_half(chords.len()) else { return chords.sort_unstable() };
    let axis = node.ilog2() as usize % 2;
    chords.select_nth_unstable_by_key(half, |chord| (chord.0[axis], chord.1));
    let (first, second) = chords.split_at_mut(half);
    arrange(first, 2 * node, extents);
    arrange(second, 2 * node + 1, extents);
}
