//! Makes edges of links: opposite arcs become one edge, and repeats stay parallel.

use super::Link;

/// Two directions that differ by less than this share of their weight differ only by floating-point noise.
const NOISE: f64 = 1e-9;

#[derive(Default)]
pub struct Pairing {
    /// For each link, the earliest link of its edge: itself, or its opposite.
    pub first: Vec<u32>,
    pub paired: usize,
    /// Pairs of vertices whose two directions differ in weight.
    pub unequal: usize,
    /// Pairs of vertices with arcs in only one direction.
    pub one_way: usize,
    /// Arcs without an opposite of their own, between vertices that are joined both ways.
    pub spare: usize,
    pub parallel: usize,
}

/// Pairs the links that `is_arc` accepts, and gives the earlier of each pair the lower weight.
pub fn pair(links: &mut [Link], is_arc: impl Fn(&Link) -> bool) -> Pairing {
    let mut pairing = Pairing { first: (0..links.len() as u32).collect(), ..Pairing::default() };
    let key = |(at, link): (usize, &Link)| {
        let [one, other] = link.ends.map(|end| end.index() as u64);
        (one != other).then_some((one.min(other) << 32 | one.max(other), at as u32))
    };
    let mut order: Vec<(u64, u32)> = links.iter().enumerate().filter_map(key).collect();
    order.sort_unstable();
    let (mut sides, mut left) = <([Vec<usize>; 2], [Vec<usize>; 2])>::default();
    for same_ends in order.chunk_by(|one, other| one.0 == other.0) {
        sides.iter_mut().chain(&mut left).for_each(Vec::clear);
        for at in same_ends.iter().map(|entry| entry.1 as usize).filter(|&at| is_arc(&links[at])) {
            sides[usize::from(links[at].ends[0] > links[at].ends[1])].push(at);
        }
        sides
            .iter_mut()
            .for_each(|side| side.sort_by(|&one, &other| links[one].weight.total_cmp(&links[other].weight)));
        let before = pairing.paired;
        let lightest = sides.each_ref().map(|side| side.first().map(|&at| links[at].weight));
        // Equal weights first, so that a parallel road does not take another's opposite.
        let mut next = [0, 0];
        while let (Some(&forth), Some(&back)) = (sides[0].get(next[0]), sides[1].get(next[1])) {
            let (one, other) = (links[forth].weight, links[back].weight);
            if are_equal(one, other) {
                pairing.join(links, forth, back);
                next = next.map(|at| at + 1);
            } else {
                let lighter = usize::from(other < one);
                left[lighter].push(sides[lighter][next[lighter]]);
                next[lighter] += 1;
            }
        }
        for side in 0..2 {
            left[side].extend(&sides[side][next[side]..]);
        }
        for (&forth, &back) in left[0].iter().zip(&left[1]) {
            pairing.join(links, forth, back);
        }
        match lightest {
            [Some(one), Some(other)] => {
                pairing.unequal += usize::from(!are_equal(one, other) || left.iter().all(|side| !side.is_empty()));
                pairing.spare += left[0].len().abs_diff(left[1].len());
            }
            [None, None] => {}
            _ => pairing.one_way += 1,
        }
        pairing.parallel += same_ends.len() - (pairing.paired - before) - 1;
    }
    pairing
}

fn are_equal(one: f64, other: f64) -> bool {
    (one - other).abs() <= NOISE * one.max(other)
}

impl Pairing {
    fn join(&mut self, links: &mut [Link], one: usize, other: usize) {
        links[one.min(other)].weight = links[one].weight.min(links[other].weight);
        self.first[one.max(other)] = one.min(other) as u32;
        self.paired += 1;
    }
}
