//! A router's side of a batch of queries: what to ask of which server, and how to merge the replies.

use super::{
    Answer, Bounds, Method, Querier, Query,
    exact::{Patches, ends_read, subgraphs},
    querier::Step,
    reduce::Question,
    wire,
};
use crate::{
    Result, bail,
    covering::Column,
    graph::Vertex,
    index::Index,
    shard::{Layout, Patch, Subgraph},
};

#[derive(Clone, Default)]
struct Channel {
    request: Vec<u8>,
    lookups: u64,
    reply: Option<Vec<u8>>,
}

/// The fan-out of one batch: [`Querier::ask`] for each query, then the replies, then [`Querier::answer_from`] for
/// the same queries in the same order.
pub struct Exchange {
    channels: Vec<Channel>,
    /// How much of each reply has been merged.
    read: Vec<usize>,
}

impl Exchange {
    /// An empty exchange with this many servers.
    pub fn new(parts: usize) -> Self {
        Self { channels: vec![Channel::default(); parts.max(1)], read: vec![0; parts.max(1)] }
    }

    /// Starts another batch.
    pub fn clear(&mut self) {
        for channel in &mut self.channels {
            channel.request.clear();
            (channel.lookups, channel.reply) = (0, None);
        }
    }

    /// What to send to a part. If it is empty, that part need not be asked.
    pub fn request(&self, part: usize) -> &[u8] {
        &self.channels[part].request
    }

    /// The number of lookups in a part's request.
    pub fn lookups(&self, part: usize) -> u64 {
        self.channels[part].lookups
    }

    /// Takes a part's reply, or `None` if it has no live server.
    pub fn set_reply(&mut self, part: usize, reply: Option<Vec<u8>>) {
        (self.channels[part].reply, self.read[part]) = (reply, 0);
    }

    /// The parts that hold columns.
    fn column_channels(&mut self, layout: &Layout) -> &mut [Channel] {
        let bundles = layout.difference_shards() / layout.shape.split.slices.max(1) as usize;
        let count = bundles.min(self.channels.len());
        &mut self.channels[..count]
    }
}

fn part_of(layout: &Layout, subgraph: Subgraph, parts: usize) -> usize {
    layout.part_of(layout.owner(Column::new(0), subgraph), parts)
}

/// The replies to the lookups of one question, which are all consumed even if one is missing.
struct Replies<'a> {
    layout: &'a Layout,
    channels: &'a [Channel],
    read: &'a mut [usize],
    missing: Option<usize>,
}

impl<'a> Patches<'a> for Replies<'a> {
    #[inline(always)]
    fn patches<const ENDS: usize>(&mut self, subgraph: Subgraph, _: [Vertex; ENDS]) -> Result<[Patch<'a>; ENDS]> {
        let (part, mut patches) = (part_of(self.layout, subgraph, self.channels.len()), [Patch::EMPTY; ENDS]);
        let Some(reply) = &self.channels[part].reply else {
            self.missing = Some(part);
            return Ok(patches);
        };
        for patch in &mut patches {
            *patch = Patch::parse(self.layout, &reply[self.read[part]..]).ok_or_else(|| wire::malformed("reply"))?;
            self.read[part] += patch.stored.len();
        }
        Ok(patches)
    }
}

/// For Byway's own crates. Not part of the stable interface.
#[doc(hidden)]
impl Index {
    /// The most queries to put in one [`Exchange`], so that a reply stays within a few megabytes and a second.
    pub fn queries_per_exchange(&self) -> usize {
        let layout = &self.0.shards.layout;
        let cost = match layout.shape.pivots {
            _ if layout.shape.covering.is_exact() => (layout.row_bytes + 64) << layout.shape.faults,
            pivots => layout.shape.covering.columns() as usize * (4 + 20 * pivots.unwrap_or(0) as usize),
        };
        ((8 << 20) / cost).clamp(1, 16_384)
    }
}

/// For Byway's own crates. Not part of the stable interface.
#[doc(hidden)]
impl Querier {
    /// Adds what a query needs to the requests. A bad query needs nothing, and gets its error from `answer_from`.
    pub fn ask(&self, query: &Query, exchange: &mut Exchange) {
        let Ok(Step::Read(question, _)) = self.first_step(query) else { return };
        let (layout, parts) = (&self.index.0.shards.layout, exchange.channels.len());
        if layout.shape.covering.is_exact() {
            for subgraph in subgraphs(layout, Column::new(0), &question.failed) {
                let channel = &mut exchange.channels[part_of(layout, subgraph, parts)];
                for &end in ends_read(layout, &question) {
                    let len = channel.request.len();
                    channel.request.extend_from_slice(&layout.key(subgraph, end).to_le_bytes());
                    channel.request.truncate(len + layout.key_bytes);
                    channel.lookups += 1;
                }
            }
        } else if !question.failed.is_empty() {
            for channel in exchange.column_channels(layout) {
                wire::write_question(&question, &mut channel.request);
                channel.lookups += 1;
            }
        }
    }

    /// Answers the next query from the replies. If a part that it needs gave none, it searches instead.
    pub fn answer_from(&mut self, query: &Query, exchange: &mut Exchange) -> Result<Answer> {
        let finding = match self.first_step(query)? {
            Step::Found(finding) => finding,
            // After an error the replies are out of step with the queries, so none of them may be used.
            Step::Read(question, depths) => match self.merge(&question, exchange).inspect_err(|_| exchange.clear())? {
                Ok((bounds, method)) => Some((bounds.plus(depths), method)),
                Err(_) if query.search => None,
                Err(part) => {
                    bail!(Unavailable, "part {part} of the index has no live server. Start one, or allow search")
                }
            },
        };
        self.conclude(query, finding, false)
    }

    /// What the replies say, or a part whose reply is missing.
    fn merge(&mut self, question: &Question, exchange: &mut Exchange) -> Result<Result<(Bounds, Method), usize>> {
        let shards = &self.index.0.shards;
        if shards.layout.shape.covering.is_exact() || question.failed.is_empty() {
            let Exchange { channels, read } = exchange;
            let mut replies = Replies { layout: &shards.layout, channels, read, missing: None };
            let bounds = self.oracle.read_exact(shards, question, &mut replies)?;
            return Ok(replies.missing.map_or(Ok((bounds, Method::Index)), Err));
        }
        let (findings, mut missing) = (&mut self.oracle.columns.findings, None);
        findings.reset(shards.layout.shape.pivots.unwrap_or(0) as usize);
        for part in 0..exchange.column_channels(&shards.layout).len() {
            let Some(reply) = &exchange.channels[part].reply else {
                missing = Some(part);
                continue;
            };
            let mut rest = &reply[exchange.read[part]..];
            wire::read_findings(&mut rest, findings).ok_or_else(|| wire::malformed("reply"))?;
            exchange.read[part] = reply.len() - rest.len();
        }
        missing.map_or_else(|| self.oracle.merge_columns(shards, question).map(Ok), |part| Ok(Err(part)))
    }
}
