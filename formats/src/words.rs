//! What the name of a column or attribute says about its content.

use crate::number::whole;

pub const SOURCE: &str = "source src from origin orig von";
pub const TARGET: &str = "target tgt dst dest destination to sink nach";
pub const VERTEX: &str = "node nodes vertex vertices city site router station airport switch device host location pop";
pub const EDGE: &str = "edge edges link links arc circuit segment";
const NAMING: &str = "id ids name code no number key";
/// In order of preference.
const WEIGHT: &str = "weight weights cost metric length len distance dist km kilometres kilometers miles metres \
                      meters latency delay rtt ms duration minutes seconds time wt w value";
/// Below this rank a name means a weight whatever it holds. A `time` or a `value` may be something else.
pub const SURE_WEIGHTS: usize = 9;
const WEIGHT_QUALIFIER: &str = "edge link total avg average mean in m mi s sec us min h hours travel igp ospf isis";
const NOT_WEIGHT: &str = "id key index capacity bandwidth bw speed gbps mbps year date timestamp ts type class lanes \
                          lat lon lng latitude longitude x y port vlan";
const NOT_END: &str = "lat lon lng long latitude longitude x y port interface if time date";
/// The words that tell two otherwise equal names of ends apart, as in `node1` and `node2`.
pub const SIDES: [(&str, &str); 9] = [
    ("u", "v"),
    ("1", "2"),
    ("a", "b"),
    ("a", "z"),
    ("s", "t"),
    ("i", "j"),
    ("0", "1"),
    ("tail", "head"),
    ("start", "end"),
];

/// The lower-case words of a name: `FromNodeId` and `from_node_id` have the same three.
#[derive(Clone, Debug, PartialEq)]
pub struct Words(pub Vec<String>);

pub fn among(word: &str, list: &str) -> bool {
    list.split(' ').any(|listed| listed == word)
}

impl Words {
    pub fn of(name: &str) -> Self {
        let (mut words, mut previous) = (Vec::<String>::new(), ' ');
        for character in name.chars().take(100) {
            let starts = !previous.is_alphanumeric()
                || previous.is_numeric() != character.is_numeric()
                || (previous.is_lowercase() && character.is_uppercase());
            match words.last_mut() {
                _ if !character.is_alphanumeric() => {}
                Some(word) if !starts => word.extend(character.to_lowercase()),
                _ => words.push(character.to_lowercase().collect()),
            }
            previous = character;
        }
        // Lower-casing a header runs its words together.
        Self(words.iter().flat_map(|word| split_compound(word)).collect())
    }

    pub fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| among(word, list))
    }

    pub fn without(&self, list: &str) -> Self {
        Self(self.0.iter().filter(|word| !among(word, list)).cloned().collect())
    }

    /// Whether this is one word of the list and no more.
    pub fn is(&self, list: &str) -> bool {
        self.0.len() == 1 && self.has(list)
    }

    /// How well this names a weight, where lower is better.
    pub fn weight_rank(&self) -> Option<usize> {
        let rank = WEIGHT.split(' ').position(|word| self.has(word))?;
        self.without(WEIGHT).without(WEIGHT_QUALIFIER).0.is_empty().then_some(rank)
    }

    /// Whether this names a number that is surely no distance.
    pub fn is_other_number(&self) -> bool {
        self.has(NOT_WEIGHT) || self.0.is_empty()
    }

    pub fn is_edge_id(&self) -> bool {
        self.is("id eid") || self.without(NAMING).is(EDGE)
    }

    pub fn is_vertex_id(&self) -> bool {
        self.is("id name code") || self.without(NAMING).is(VERTEX)
    }

    pub fn is_group(&self) -> bool {
        let core = self.without(NAMING).without("shared risk link");
        core.is("group groups srlg srlgs srg") || (core.0.is_empty() && self.has("risk"))
    }

    /// For a coordinate: 0 for east or 1 for north, and whether it is in degrees.
    pub fn axis(&self) -> Option<(usize, bool)> {
        let core = self.without("deg degrees coord coordinate pos node");
        let axes =
            [("longitude lon lng long", (0, true)), ("latitude lat", (1, true)), ("x", (0, false)), ("y", (1, false))];
        axes.into_iter().find(|axis| core.is(axis.0)).map(|axis| axis.1)
    }
}

fn split_compound(word: &str) -> Vec<String> {
    for ending in ["id", "node", "vertex", "km", "stretch"] {
        if let Some(stem) = word.strip_suffix(ending) {
            let mut words = split_compound(stem);
            if [SOURCE, TARGET, VERTEX, EDGE, WEIGHT, "max failed fail group"].iter().any(|list| among(&words[0], list))
            {
                words.push(ending.into());
                return words;
            }
        }
    }
    vec![word.into()]
}

/// The columns of a pair's two ends, and whether their names could be nothing but a header.
pub fn find_ends(names: &[Words]) -> Option<([usize; 2], bool)> {
    let usable = || names.iter().enumerate().take(200).filter(|name| !name.1.has(NOT_END));
    let both = |test: &dyn Fn(&Words, &str) -> bool| {
        let find = |list| usable().find(|name| test(name.1, list)).map(|name| name.0);
        Some([find(SOURCE)?, find(TARGET)?]).filter(|ends| ends[0] != ends[1])
    };
    let twins = |&(one, other): &(&str, &str)| {
        usable().filter(|name| name.1.has(one)).find_map(|(first, name)| {
            let twin = Words(name.0.iter().map(|word| if word == one { other.into() } else { word.clone() }).collect());
            Some([first, names.iter().position(|name| *name == twin)?])
        })
    };
    let plain =
        both(&|name, list| name.is(list)).or_else(|| both(&|name, list| name.without(NAMING).without(VERTEX).is(list)));
    let loose = || both(&|name, list| name.has(list) && !name.0.iter().any(|word| whole(word).is_some()));
    plain.map(|ends| (ends, true)).or_else(|| Some((SIDES.iter().find_map(twins).or_else(loose)?, false)))
}

pub fn words_of(header: &[String]) -> Vec<Words> {
    header.iter().map(|name| Words::of(name)).collect()
}

/// Whether two names are the same but for case, spaces and punctuation.
pub fn same_name(one: &str, other: &str) -> bool {
    let letters = |name: &str| name.to_lowercase().replace(|character: char| !character.is_alphanumeric(), "");
    one == other || (letters(one) == letters(other) && !letters(one).is_empty())
}

/// The names in a cell that may hold several. Spaces part only numbers, since names have spaces in them.
pub fn split_list(cell: &str) -> impl Iterator<Item = &str> {
    let bare = cell.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let numbers = cell.split(' ').all(|word| word.is_empty() || whole(word).is_some());
    let items =
        bare.unwrap_or(cell).split(move |character| ";|,\n".contains(character) || (numbers && character == ' '));
    let items = items
        .map(crate::text::trim)
        .map(move |item| if bare.is_some() { item.trim_matches(['"', '\'']) } else { item });
    items.filter(|item| !item.is_empty())
}
