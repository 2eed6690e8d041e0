//! Answers a query by the cheapest step that proves what it asks: the fold, then the covering, then search.

use super::{
    Answer, Bounds, Method, Query,
    columns::ColumnReader,
    exact::{self, Patches},
    reduce::{Question, Reduced, reduce},
    trace,
};
use crate::{
    Error, Result, bail,
    covering::{ColourSet, Covering},
    error,
    graph::{Distance, INFINITY, Vertex},
    index::{Index, Shards},
    pivots::PivotSearch,
    search::{Request, Searcher},
    shard::with_widths,
};

/// One thread's reusable state for asking an [`Index`]. Once warm, it allocates only the paths that it returns.
pub struct Querier {
    pub(super) index: Index,
    pub(super) oracle: Oracle,
    searcher: Searcher,
}

/// The reusable state for reading a covering.
#[derive(Default)]
pub(super) struct Oracle {
    pub columns: ColumnReader,
    pivots: PivotSearch,
}

/// What the steps before search found.
pub(super) type Finding = Option<(Bounds, Method)>;

/// The first step of a query.
pub(super) enum Step {
    /// Nothing more can be learnt without search.
    Found(Finding),
    /// Read the covering, and add this distance to what it says.
    Read(Question, Distance),
}

impl Querier {
    pub(crate) fn new(index: Index) -> Self {
        Self { index, oracle: Oracle::default(), searcher: Searcher::default() }
    }

    /// The index that it asks.
    #[doc(hidden)]
    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Answers a query.
    #[inline]
    pub fn distance(&mut self, query: &Query) -> Result<Answer> {
        let finding = match self.first_step(query)? {
            Step::Found(finding) => finding,
            Step::Read(question, depths) => {
                let (bounds, method) = self.oracle.read(&self.index.0.shards, &question, true)?;
                Some((bounds.plus(depths), method))
            }
        };
        self.conclude(query, finding, true)
    }

    #[inline(always)]
    pub(super) fn first_step(&self, query: &Query) -> Result<Step> {
        let stretch = self.stretch_of(query)?;
        let layout = &self.index.0.shards.layout;
        Ok(match reduce(&self.index.0, query)? {
            Reduced::Known(distance) => Step::Found(Some((Bounds::exactly(distance), Method::Index))),
            Reduced::Uncovered => Step::Found(None),
            // Many columns cost more than a search, so they are read only if that is sure to be enough.
            Reduced::InKernel(..)
                if !layout.shape.covering.is_exact()
                    && query.search
                    && (query.path || stretch < f64::from(layout.stretch())) =>
            {
                Step::Found(None)
            }
            Reduced::InKernel(question, depths) => Step::Read(question, depths),
        })
    }

    #[inline(always)]
    fn stretch_of(&self, query: &Query) -> Result<f64> {
        match query.max_stretch {
            None => Ok(self.index.stretch().into()),
            Some(stretch) if stretch >= 1.0 => Ok(stretch.min(1e9)),
            Some(stretch) => {
                bail!(BadQuery, "the stretch {stretch} is not a number of at least 1. Use 1 for exact answers")
            }
        }
    }

    /// Returns what was found if that proves enough, and otherwise searches. `local` says whether the differences
    /// are at hand.
    #[inline(always)]
    pub(super) fn conclude(&mut self, query: &Query, finding: Finding, local: bool) -> Result<Answer> {
        let stretch = self.stretch_of(query)?;
        // The random covering keeps its stretch only with high probability, so it is trusted only on request.
        let trusted = || {
            let random = matches!(self.index.0.shards.layout.shape.covering, Covering::Random { .. });
            random && !query.search && stretch >= self.index.stretch().into()
        };
        match finding.filter(|(bounds, _)| bounds.prove(stretch) || trusted()) {
            Some((bounds, method)) if !query.path || bounds.upper >= INFINITY => Ok(self.answer(bounds, method, None)),
            _ if query.search => self.search(query, stretch, finding.map_or(0, |(bounds, _)| bounds.lower)),
            Some((bounds, _)) => self.traced(query, bounds, local),
            None => Err(self.needs_search(stretch, finding)),
        }
    }

    #[inline(always)]
    fn answer(&self, bounds: Bounds, method: Method, path: Option<Vec<Vertex>>) -> Answer {
        Answer { bounds, scale: self.index.graph().scale(), method, path }
    }

    fn search(&mut self, query: &Query, max_stretch: f64, known_lower: Distance) -> Result<Answer> {
        let request = Request {
            source: query.source,
            target: query.target,
            failed_edges: &query.failed_edges,
            failed_vertices: &query.failed_vertices,
            max_stretch,
            known_lower,
            path: query.path,
            deadline: query.deadline,
        };
        let found = self.searcher.run(self.index.graph().topology()?, self.index.guide()?, &request)?;
        let path = (query.path && found.distance < INFINITY).then(|| self.searcher.path().to_vec());
        let method = if found.searched { Method::Search } else { Method::Index };
        Ok(self.answer(Bounds { lower: found.lower_bound, upper: found.distance }, method, path))
    }

    /// The answer with a path that is read from the covering.
    #[cold]
    fn traced(&mut self, query: &Query, bounds: Bounds, local: bool) -> Result<Answer> {
        let (index, oracle, mut step) = (&self.index.0, &mut self.oracle, query.clone());
        let estimate = |[source, target]: [Vertex; 2]| {
            (step.source, step.target) = (source, target);
            Ok(match reduce(index, &step)? {
                Reduced::Known(distance) => distance,
                Reduced::InKernel(question, depths) => {
                    oracle.read(&index.shards, &question, false)?.0.plus(depths).upper
                }
                Reduced::Uncovered => INFINITY,
            })
        };
        let traced = if local { trace::trace(index.graph.topology()?, query, bounds.upper, estimate)? } else { None };
        let Some((upper, path)) = traced else {
            bail!(NeedsSearch, "the covering has this distance, but not its path. Allow search, or ask for no path");
        };
        Ok(self.answer(Bounds { upper, ..bounds }, Method::Index, Some(path)))
    }

    #[cold]
    fn needs_search(&self, stretch: f64, finding: Finding) -> Error {
        let (faults, own) = (self.index.faults(), self.index.stretch());
        match finding {
            None => error!(
                NeedsSearch,
                "the covering is built for up to {faults} failed edges, and more have failed. Allow search, or build \
                 with a higher --faults"
            ),
            Some(_) => error!(
                NeedsSearch,
                "the covering promises stretch {own}, and cannot prove {stretch} for this pair. Allow search, or ask \
                 for stretch {own}"
            ),
        }
    }
}

impl Oracle {
    /// Reads the local shards.
    #[inline(always)]
    fn read(&mut self, shards: &Shards, question: &Question, with_pivots: bool) -> Result<(Bounds, Method)> {
        if shards.layout.shape.covering.is_exact() || question.failed.is_empty() {
            return Ok((self.read_exact(shards, question, &mut &*shards)?, Method::Index));
        }
        with_widths!(shards.layout, self.columns.read(shards, question, (0, 1), with_pivots))?;
        self.merge_columns(shards, question)
    }

    #[inline(always)]
    pub fn read_exact<'a>(
        &mut self,
        shards: &Shards,
        question: &Question,
        patches: &mut impl Patches<'a>,
    ) -> Result<Bounds> {
        use exact::bounds;
        with_widths!(shards.layout, bounds(shards, question, patches, &mut self.columns.pair))
    }

    /// The lesser of d1 and d2, from the findings of all the columns.
    pub fn merge_columns(&mut self, shards: &Shards, question: &Question) -> Result<(Bounds, Method)> {
        let upper = self.pivots.least(&self.columns.findings).min(INFINITY);
        let method = if upper < self.columns.findings.direct { Method::Pivots } else { Method::Index };
        // These subgraphs drop more than F, so their distances are no lower bounds. Those of G are.
        let lower =
            self.read_exact(shards, &Question { failed: ColourSet::default(), ..*question }, &mut &*shards)?.lower;
        let deterministic = !matches!(shards.layout.shape.covering, Covering::Random { .. });
        let bounds = Bounds { lower, upper };
        Ok((if deterministic { bounds.within(shards.layout.stretch()) } else { bounds }, method))
    }
}

impl Bounds {
    #[inline(always)]
    pub(super) fn plus(self, distance: Distance) -> Self {
        Self { lower: (self.lower + distance).min(INFINITY), upper: (self.upper + distance).min(INFINITY) }
    }
}
