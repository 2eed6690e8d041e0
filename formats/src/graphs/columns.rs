//! Chooses the columns of an edge list.

use byway_core::{Result, bail};

use crate::{
    ReadOptions, ReadReport,
    number::{is_infinite, is_number, whole},
    report::{quote, some_of},
    table::{Sample, cell, overlap, width},
    words::{SURE_WEIGHTS, Words, find_ends, same_name},
};

/// Positions from 0.
pub struct Columns {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub group: Option<usize>,
    pub id: Option<usize>,
    /// Gephi's column that says `Directed` or `Undirected`.
    pub direction: Option<usize>,
    /// A row wider than this has a stray delimiter in it.
    pub width: usize,
}

/// A column as messages name it.
pub fn describe(sample: &Sample, column: usize) -> String {
    match cell(sample.header.as_deref().unwrap_or_default(), column) {
        "" => format!("column {}", column + 1),
        name => format!("column {} {}", column + 1, quote(name)),
    }
}

pub fn choose(sample: &Sample, options: &ReadOptions, report: &mut ReadReport) -> Result<Columns> {
    let given = |name: Option<&str>| name.map(|name| find(sample, name)).transpose();
    let (source, target) = (given(options.source.as_deref())?, given(options.target.as_deref())?);
    let (weight, group) = (given(options.weight_column())?, given(options.group.as_deref())?);
    let names = sample.names();
    let ends = choose_ends(sample, &names, [source, target], &[weight, group])?;
    if ends[0] == ends[1] || weight.is_some_and(|weight| ends.contains(&weight)) {
        bail!(Options, "the source, the target and the weight share a column. Give each its own");
    }
    let free = |column: &usize| !ends.contains(column) && ![weight, group].contains(&Some(*column));
    let named = |test: fn(&Words) -> bool| (0..names.len()).filter(free).find(|&column| test(&names[column]));
    let (group, id) = (group.or_else(|| named(Words::is_group)), named(Words::is_edge_id));
    let has_numbers = |column: &usize| {
        sample.column(*column).any(|cell| is_number(cell) || is_infinite(cell) || cell.eq_ignore_ascii_case("nan"))
    };
    let chosen_by_user = source.is_some() || target.is_some();
    let spare = (0..names.len().min(200)).filter(free).filter(|&column| ![group, id].contains(&Some(column)));
    let third = Some(ends[0].max(ends[1]) + 1).filter(free);
    let weight = match &sample.header {
        _ if weight.is_some() || !options.reads_weights() => weight,
        Some(_) => named_weight(sample, &names, spare.collect(), has_numbers, report),
        None if chosen_by_user && sample.usual_width() > 3 => None,
        None => third.filter(|column| has_numbers(column) || sample.column(*column).any(|cell| cell.starts_with('{'))),
    };
    let widest = [weight, group, third.filter(has_numbers)].into_iter().flatten().max().map_or(0, |column| column + 1);
    let width = match &sample.header {
        Some(header) => header.len(),
        None if chosen_by_user => usize::MAX,
        None => sample.usual_width().max(widest),
    };
    let direction =
        named(|name| name.is("type")).filter(|&column| sample.column(column).all(|cell| is_directed(cell).is_some()));
    Ok(Columns { ends, weight, group, id, direction, width })
}

pub fn is_directed(cell: &str) -> Option<bool> {
    ["undirected", "directed"].iter().position(|word| cell.eq_ignore_ascii_case(word)).map(|at| at == 1)
}

/// The column with this name, or else this number.
fn find(sample: &Sample, name: &str) -> Result<usize> {
    let header = sample.header.as_deref().unwrap_or_default();
    let count = sample.rows.iter().map(Vec::len).max().unwrap_or(0).max(header.len());
    let by_name =
        header.iter().position(|own| own == name).or_else(|| header.iter().position(|own| same_name(own, name)));
    match (by_name, whole(name)) {
        (Some(column), _) => Ok(column),
        (_, Some(number)) if (1..=count as u64).contains(&number) => Ok(number as usize - 1),
        (_, Some(_)) => bail!(Options, "there is no column {name}. Give a number from 1 to {count}"),
        _ if header.is_empty() => {
            bail!(Options, "no header names a column {}. Give its number, from 1 to {count}", quote(name))
        }
        _ => bail!(
            Options,
            "no column is named {}. Choose from {}",
            quote(name),
            some_of(header.iter().map(|own| quote(own)))
        ),
    }
}

fn choose_ends(
    sample: &Sample,
    names: &[Words],
    given: [Option<usize>; 2],
    taken: &[Option<usize>],
) -> Result<[usize; 2]> {
    let by_name = find_ends(names).map_or([None; 2], |found| found.0.map(Some));
    let is_free = |column: &usize| !given.contains(&Some(*column)) && !taken.contains(&Some(*column));
    let known = [0, 1].map(|side| given[side].or(by_name[side].filter(is_free)));
    let could_be_end = |&column: &usize| match names.get(column) {
        Some(name) => {
            names.len() == 2
                || !(name.0.is_empty() || name.is_edge_id() || name.is_group() || name.weight_rank().is_some())
        }
        None => sample.column(column).any(|cell| !cell.is_empty()),
    };
    let count = sample.usual_width().max(names.len());
    let mut others = (0..count).filter(is_free).filter(|column| !known.contains(&Some(*column))).filter(could_be_end);
    let [Some(source), Some(target)] = known.map(|end| end.or_else(|| others.next())) else {
        bail!(
            Input,
            "no two columns hold the ends of edges. Write one edge on each line, as in `a,b,3`, \
             or use --source and --target, --delimiter or --format"
        );
    };
    if known == [None; 2] {
        refuse_unlikely_ends(sample, [source, target], count)?;
    }
    Ok([source, target])
}

/// The first two columns are no ends if they share no name while two others do, or if the first counts the rows.
fn refuse_unlikely_ends(sample: &Sample, [source, target]: [usize; 2], count: usize) -> Result<()> {
    let numeric = |column| sample.column(column).all(is_number);
    let numbers: Vec<Option<u64>> = sample.column(source).map(whole).collect();
    let counts_rows =
        numbers.len() >= 10 && numbers.windows(2).all(|two| two[0].is_some_and(|own| own.checked_add(1) == two[1]));
    let apart = overlap(sample, source, target) == 0 && (count > 4 || numeric(source) != numeric(target));
    let pairs = (0..count.min(12)).flat_map(|other| (0..other).map(move |one| [one, other])).rev();
    let pairs = pairs.filter(|&[one, other]| {
        (apart || (counts_rows && count > 3 && one == target)) && numeric(one) == numeric(other)
    });
    let likeliest = pairs
        .map(|pair| (overlap(sample, pair[0], pair[1]), pair))
        .max_by_key(|entry| (entry.0 / 8, !numeric(entry.1[0]), entry.0));
    match likeliest {
        Some((shared, [one, other])) if shared > 0 && (apart || 4 * shared > sample.rows.len()) => {
            let first = sample.rows.iter().find(|row| width(row) > other).map_or(&[][..], Vec::as_slice);
            bail!(
                Input,
                "it is not clear which columns are the ends of the edges. Name them, as in --source {} --target {} for \
                 {} and {}, or use --format matrix for a matrix",
                one + 1,
                other + 1,
                quote(cell(first, one)),
                quote(cell(first, other))
            )
        }
        _ => Ok(()),
    }
}

/// The column named most like a weight, or else the only column of numbers.
fn named_weight(
    sample: &Sample,
    names: &[Words],
    spare: Vec<usize>,
    has_numbers: impl Fn(&usize) -> bool,
    report: &mut ReadReport,
) -> Option<usize> {
    let holds_dates = |column: usize| {
        names[column].is("time")
            && sample.column(column).all(|cell| whole(cell).is_some_and(|seconds| seconds > 500_000_000))
    };
    let rank = |column: usize| {
        names[column]
            .weight_rank()
            .filter(|&rank| rank < SURE_WEIGHTS || (has_numbers(&column) && !holds_dates(column)))
    };
    let mut ranked: Vec<(usize, usize)> = spare.iter().filter_map(|&column| Some((rank(column)?, column))).collect();
    ranked.sort_unstable();
    if let Some((best, others)) = ranked.split_first() {
        if !others.is_empty() {
            let (best, others) =
                (describe(sample, best.1), some_of(others.iter().map(|other| describe(sample, other.1))));
            report.warn(format!("the weights are {best}. To use {others}, give --weight"));
        }
        return Some(best.1);
    }
    let numeric: Vec<usize> =
        spare.into_iter().filter(has_numbers).filter(|&column| !names[column].0.is_empty()).collect();
    match numeric[..] {
        [] => None,
        [column] if !names[column].is_other_number() && !holds_dates(column) => {
            let name = describe(sample, column);
            report.warn(format!(
                "{name} was taken as the weight, being the only other number. If it is not, use --unweighted"
            ));
            Some(column)
        }
        _ => {
            let columns = some_of(numeric.iter().map(|&column| describe(sample, column)));
            report.warn(format!("no column is named like a weight. To use {columns}, give --weight"));
            None
        }
    }
}
