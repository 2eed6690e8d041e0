//! A difference shard: the patches of the subgraphs that it owns, in a hash table.
//!
//! Sections: groups of 16 slots, each slot a tag above a record's offset; the records, each a key and a patch; then
//! the [`Extras`].

use zerocopy::{FromBytes, IntoBytes};

use super::{
    Cell, Centre, Counts, Entry, Layout, Patch, Role, RowFormat, Subgraph,
    rows::{leading, too_large},
    with_widths,
};
use crate::{
    Result,
    graph::{EdgeId, Vertex, bits_for},
    pivots::PivotEdge,
    random::reduce,
    storage::{Array, FileWriter, Sections},
};

/// One cache line of slots. They fill from the front, and 0 is free; a full group spills into the next.
type Group = [u32; 16];

const KEYS_PER_GROUP: usize = 12;
/// Enough for the longest key and head, so that both can be read before the record's length is known.
const LOOKAHEAD: usize = 21;

/// What a shard's owner builds for whole subgraphs.
#[derive(Default)]
pub struct Extras {
    /// The pivots, B.
    pub pivots: Vec<Vertex>,
    /// The pivot spanner of each subgraph, in order of subgraph.
    pub spanners: Vec<(Subgraph, Vec<PivotEdge>)>,
    /// For the random covering: per edge, a bit for each of the shard's columns whose spanner has that edge.
    pub dictionary: Vec<u64>,
}

#[inline(always)]
fn hash(subgraph: Subgraph, vertex: Vertex) -> u64 {
    let product = u128::from(subgraph.hash() ^ vertex.index() as u64) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// The bits of a slot that hold an offset, for records of this many bytes.
fn offset_mask(record_bytes: usize) -> u32 {
    ((1u64 << bits_for(record_bytes as u64).min(32)) - 1) as u32
}

/// Writes a difference shard from its rows.
pub fn pack_differences(layout: &Layout, rows: Vec<u8>, extras: &Extras, file: &mut FileWriter) -> Result<Counts> {
    let counts = with_widths!(layout, pack_patches(layout, rows, file))?;
    with_widths!(layout, pack_spanners(extras, file))?;
    file.section(&extras.dictionary)?;
    Ok(counts)
}

fn pack_patches<K: Centre, C: Cell>(layout: &Layout, rows: Vec<u8>, file: &mut FileWriter) -> Result<Counts> {
    let format = RowFormat::new(layout, Role::Differences(0));
    let entries = rows.len() / format.width();
    let hash_of = |key: u128| {
        let (subgraph, vertex) = layout.split_key(key);
        hash(subgraph, vertex)
    };
    // No record is at offset 0, which marks a free slot.
    let (mut records, mut slots, buckets) = (vec![0u8], Vec::new(), entries / 8 + 1);
    format.by_bucket(
        rows,
        buckets,
        |key| reduce(hash_of(key), buckets),
        |rows| {
            rows.sort_unstable_by_key(|row| (row.key, row.centre));
            for rows in rows.chunk_by(|one, other| one.key == other.key) {
                slots.push((hash_of(rows[0].key), records.len() as u32));
                records.extend_from_slice(&rows[0].key.to_le_bytes()[..layout.key_bytes]);
                Patch::write::<K, C>(layout, rows, &mut records);
            }
            Ok(())
        },
    )?;
    records.extend_from_slice(&[0; LOOKAHEAD]);
    u32::try_from(records.len()).map_err(|_| too_large())?;

    let (mut groups, mask) = (vec![Group::default(); slots.len() / KEYS_PER_GROUP + 1], offset_mask(records.len()));
    for &(hash, offset) in &slots {
        let mut group = reduce(hash, groups.len());
        while groups[group][15] != 0 {
            group = (group + 1) % groups.len();
        }
        let used = groups[group].iter().filter(|&&slot| slot != 0).count();
        groups[group][used] = hash as u32 & !mask | offset;
    }
    file.section(&groups)?;
    file.section(&records)?;
    Ok(Counts { entries: entries as u64, keys: slots.len() as u64 })
}

/// A stored pivot edge: one end, then the other with the weight.
type StoredEdge<K, C> = Entry<K, Entry<K, C>>;

fn pack_spanners<K: Centre, C: Cell>(extras: &Extras, file: &mut FileWriter) -> Result<()> {
    let subgraphs: Vec<u128> = extras.spanners.iter().map(|spanner| spanner.0.0).collect();
    let (mut first, mut stored) = (vec![0u32], Vec::<StoredEdge<K, C>>::new());
    for (_, edges) in &extras.spanners {
        let narrow =
            |edge: &PivotEdge| Entry { centre: K::narrow(edge.ends[0]), cell: Entry::of(edge.ends[1], edge.weight) };
        stored.extend(edges.iter().map(narrow));
        first.push(stored.as_bytes().len().try_into().map_err(|_| too_large())?);
    }
    file.section(&extras.pivots)?;
    file.section(&subgraphs)?;
    file.section(&first)?;
    file.section(stored.as_bytes())
}

/// A difference shard, read in place.
pub struct DifferenceShard {
    groups: Array<Group>,
    records: Array<u8>,
    offset_mask: u32,
    pivots: Array<Vertex>,
    spanner_subgraphs: Array<u128>,
    spanner_first: Array<u32>,
    spanner_edges: Array<u8>,
    dictionary: Array<u64>,
}

impl DifferenceShard {
    /// Finds the sections.
    pub fn read(layout: &Layout, file: &mut Sections) -> Result<Self> {
        let (groups, records): (Array<Group>, Array<u8>) = (file.array()?, file.array()?);
        let shard = Self {
            offset_mask: offset_mask(records.len()),
            groups,
            records,
            pivots: file.array()?,
            spanner_subgraphs: file.array()?,
            spanner_first: file.array()?,
            spanner_edges: file.array()?,
            dictionary: file.array()?,
        };
        file.require(!shard.groups.is_empty() && shard.pivots.len() == layout.shape.pivots.unwrap_or(0) as usize)?;
        Ok(shard)
    }

    /// Starts loading the slots that [`Self::patch`] will read.
    #[inline(always)]
    pub fn prefetch(&self, subgraph: Subgraph, vertex: Vertex) {
        self.groups.prefetch(reduce(hash(subgraph, vertex), self.groups.len()));
    }

    /// The bytes of a vertex's patch in a subgraph.
    #[inline(always)]
    pub fn patch(&self, layout: &Layout, subgraph: Subgraph, vertex: Vertex) -> Result<Option<&[u8]>> {
        let hash = hash(subgraph, vertex);
        let (start, mask) = (reduce(hash, self.groups.len()), self.offset_mask);
        let mut at = start;
        loop {
            let group = &self.groups.slice(at..at + 1)?[0];
            let mut matches = 0u32;
            for (lane, &slot) in group.iter().enumerate() {
                matches |= u32::from((slot ^ hash as u32 & !mask).wrapping_sub(1) < mask) << lane;
            }
            while matches != 0 {
                let offset = (group[matches.trailing_zeros() as usize & 15] & mask) as usize;
                let record = self.records.slice(offset..offset + LOOKAHEAD)?;
                if leading(record, layout.key_bytes) == layout.key(subgraph, vertex) {
                    let lengths = Patch::measure(layout, &record[layout.key_bytes..]).unwrap_or_default();
                    let start = offset + layout.key_bytes;
                    return self.records.slice(start..start + lengths.iter().sum::<usize>()).map(Some);
                }
                matches &= matches - 1;
            }
            at = if at + 1 == self.groups.len() { 0 } else { at + 1 };
            if group[15] == 0 || at == start {
                return Ok(None);
            }
        }
    }

    /// The pivots.
    pub fn pivots(&self) -> Result<&[Vertex]> {
        self.pivots.all()
    }

    /// Appends the edges of a subgraph's pivot spanner.
    pub fn spanner<K: Centre, C: Cell>(&self, subgraph: Subgraph, edges: &mut Vec<PivotEdge>) -> Result<()> {
        let inconsistent = || self.spanner_edges.inconsistent();
        let position = self.spanner_subgraphs.all()?.binary_search(&subgraph.0).map_err(|_| inconsistent())?;
        let bytes = self.spanner_edges.slice(self.spanner_first.span(position)?)?;
        for &Entry { centre: one, cell: Entry { centre: other, cell } } in
            <[StoredEdge<K, C>]>::ref_from_bytes(bytes).map_err(|_| inconsistent())?
        {
            let ends: [u32; 2] = [one.into(), other.into()];
            if ends[0].max(ends[1]) as usize >= self.pivots.len() {
                return Err(inconsistent());
            }
            edges.push(PivotEdge { ends, weight: cell.widen() });
        }
        Ok(())
    }

    /// Of the 64 columns in `word`, out of `words`, those whose spanners have this edge.
    pub fn columns_with(&self, edge: EdgeId, word: usize, words: usize) -> Result<u64> {
        self.dictionary.get(edge.index() * words + word)
    }
}
