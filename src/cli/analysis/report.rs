//! A sweep's results for people and for spreadsheets.

use byway_core::{
    Result,
    analysis::{Failure, Harm, PairReport, Part, PartKind, Sweep, SweepRequest},
    graph::{Graph, INFINITY, Vertex},
};

use super::cells::{PairCells, added, number};
use crate::cli::{
    output::note,
    tables::{Csv, aligned},
};

/// The cuts shown beside a pair in the readable table.
const SHOWN_CUTS: usize = 2;

pub struct Report<'a> {
    pub graph: &'a Graph,
    pub sweep: &'a Sweep,
    pub request: &'a SweepRequest<'a>,
}

impl Report<'_> {
    fn noun(&self) -> &'static str {
        match self.sweep.kind {
            PartKind::Edges => "edge",
            PartKind::Vertices => "vertex",
            PartKind::Groups => "group",
        }
    }

    fn vertex(&self, vertex: Vertex) -> Result<String> {
        let name = self.graph.name(vertex)?;
        Ok(match self.graph.label(vertex)? {
            // A label stands alone only where it is enough to name the vertex in a query.
            Some(label) if self.graph.vertex(&label).is_ok_and(|found| found == vertex) => label.into_owned(),
            Some(label) => format!("{label} ({name})"),
            None => name.into_owned(),
        })
    }

    fn part(&self, part: Part) -> Result<String> {
        let (kind, graph) = (self.sweep.kind, self.graph);
        Ok(match kind.ends(graph, part)? {
            Some([one, other]) => {
                format!("{}–{} [{}]", self.vertex(one)?, self.vertex(other)?, kind.name(graph, part)?)
            }
            None if kind == PartKind::Vertices => self.vertex(Vertex::new(part.index() as u32))?,
            None => kind.name(graph, part)?.into_owned(),
        })
    }

    fn failure(&self, failure: &Failure) -> Result<String> {
        Ok(failure.parts().iter().map(|&part| self.part(part)).collect::<Result<Vec<_>>>()?.join(" + "))
    }

    /// A summary, and the first `top` rows of each table.
    pub fn readable(&self, top: usize) -> Result<String> {
        let pairs = &self.sweep.pairs;
        let mut lengthened: Vec<_> = pairs.iter().filter(|pair| pair.worst > pair.distance).collect();
        lengthened.sort_by_key(|pair| std::cmp::Reverse(pair.worst - pair.distance));
        let mut cut: Vec<_> = pairs.iter().filter(|pair| pair.cut_count > 0).collect();
        cut.sort_by_key(|pair| (pair.cuts.first().map(|cut| cut.parts().len()), std::cmp::Reverse(pair.cut_count)));
        let mut text = format!(
            "{} {} failures over {} {}: {} can be disconnected, {} lengthened.\n",
            if self.request.double { "Single and double" } else { "Single" },
            self.noun(),
            pairs.len(),
            if pairs.len() == 1 { "pair" } else { "pairs" },
            cut.len(),
            lengthened.len()
        );
        match pairs.iter().filter(|pair| pair.distance == INFINITY).count() {
            0 => {}
            apart => text += &format!("Disconnected before any of these failures: {apart}.\n"),
        }
        if self.request.max_stretch > 1.0 {
            text += &format!("Distances under failure may be too long by a factor of {}.\n", self.request.max_stretch);
        }
        let header = ["source", "target", ">distance", ">worst", ">added", "cause"];
        text += &section("Longest detours", &header, &lengthened, top, |pair| self.detour_row(pair))?;
        let header = ["source", "target", ">cuts", "disconnected by"];
        text += &section("Pairs that can be disconnected", &header, &cut, top, |pair| self.cut_row(pair))?;
        let mut header =
            vec![self.noun(), ">disconnects", ">with another", ">added distance", ">lengthens", ">worst for"];
        header.retain(|&title| self.request.double || title != ">with another");
        text += &section("Ranking by harm, in pairs", &header, &self.sweep.ranking, top, |(part, harm)| {
            let values = self.harm(harm).into_iter().enumerate().filter(|value| self.request.double || value.0 != 1);
            Ok(std::iter::once(self.part(*part)?).chain(values.map(|value| value.1)).collect())
        })?;
        Ok(text)
    }

    fn distances(&self, pair: &PairReport) -> [String; 3] {
        [
            number(self.graph, pair.distance),
            number(self.graph, pair.worst),
            added(self.graph, pair.distance, pair.worst),
        ]
    }

    fn harm(&self, harm: &Harm) -> [String; 5] {
        let counts = [harm.disconnects, harm.disconnects_with_another, harm.lengthens, harm.worst_for];
        let [alone, together, lengthens, worst_for] = counts.map(|count| count.to_string());
        [alone, together, harm.added_text(self.graph.scale()), lengthens, worst_for]
    }

    fn detour_row(&self, pair: &PairReport) -> Result<Vec<String>> {
        let ends = [self.vertex(pair.source)?, self.vertex(pair.target)?];
        Ok(ends.into_iter().chain(self.distances(pair)).chain([self.failure(&pair.cause)?]).collect())
    }

    fn cut_row(&self, pair: &PairReport) -> Result<Vec<String>> {
        let mut cuts = pair.cuts.iter().take(SHOWN_CUTS).map(|cut| self.failure(cut)).collect::<Result<Vec<_>>>()?;
        cuts.extend((cuts.len() < pair.cut_count).then(|| "…".to_owned()));
        Ok(vec![self.vertex(pair.source)?, self.vertex(pair.target)?, pair.cut_count.to_string(), cuts.join("; ")])
    }

    /// A failure as the name of each part, then in words.
    fn failure_cells(&self, failure: &Failure) -> Result<[String; 3]> {
        let name =
            |at: usize| failure.parts().get(at).map_or(Ok("".into()), |&part| self.sweep.kind.name(self.graph, part));
        Ok([name(0)?.into_owned(), name(1)?.into_owned(), self.failure(failure)?])
    }

    fn pair_table(&self, columns: &[&str]) -> Result<(Csv, PairCells<'_>)> {
        let ends = self.sweep.pairs.iter().flat_map(|pair| [pair.source, pair.target]);
        let (mut csv, cells) = (Csv::new(), PairCells::new(self.graph, ends)?);
        cells.header(&mut csv, columns)?;
        Ok((csv, cells))
    }

    pub fn print_pairs(&self) -> Result<()> {
        let (mut csv, cells) =
            self.pair_table(&["distance", "worst_distance", "added", "cut_count", "first", "second", "cause"])?;
        for pair in &self.sweep.pairs {
            let values = self.distances(pair).into_iter().chain([pair.cut_count.to_string()]);
            cells.row(&mut csv, [pair.source, pair.target], values.chain(self.failure_cells(&pair.cause)?))?;
        }
        csv.finish()
    }

    pub fn print_cuts(&self) -> Result<()> {
        let (mut csv, cells) = self.pair_table(&["first", "second", "cut"])?;
        for pair in &self.sweep.pairs {
            for cut in &pair.cuts {
                cells.row(&mut csv, [pair.source, pair.target], self.failure_cells(cut)?)?;
            }
        }
        match self.sweep.pairs.iter().map(|pair| pair.cut_count - pair.cuts.len()).sum::<usize>() {
            0 => {}
            omitted => note(format_args!("warning: {omitted} cuts are not listed. Raise --max-cuts to see them")),
        }
        csv.finish()
    }

    pub fn print_ranking(&self) -> Result<()> {
        let mut csv = Csv::new();
        let harms = ["disconnects", "disconnects_with_another", "added_distance", "lengthens", "worst_for"];
        csv.row([self.noun(), "description"].iter().chain(&harms))?;
        for (part, harm) in &self.sweep.ranking {
            let names = [self.sweep.kind.name(self.graph, *part)?.into_owned(), self.part(*part)?];
            csv.row(names.into_iter().chain(self.harm(harm)))?;
        }
        csv.finish()
    }
}

/// A titled table of the first `top` items, or nothing if there are none.
fn section<T>(
    title: &str,
    header: &[&str],
    items: &[T],
    top: usize,
    row: impl Fn(&T) -> Result<Vec<String>>,
) -> Result<String> {
    let rows = items.iter().take(top).map(row).collect::<Result<Vec<_>>>()?;
    if rows.is_empty() {
        return Ok(String::new());
    }
    let more = match items.len() - rows.len() {
        0 => String::new(),
        more => format!("  and {more} more: see --top, --csv and --json\n"),
    };
    Ok(format!("\n{title}\n{}{more}", aligned(header, &rows)))
}
