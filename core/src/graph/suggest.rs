//! Suggests the name that a user may have meant, in time that does not grow with the graph.

use super::names::{Found, Names};
use crate::Result;

/// How many names of a list are compared with the unknown one. Past these, only its near spellings are looked up.
const MOST_COMPARED: usize = 2000;
/// Longer names are not typed by hand.
const LONGEST: usize = 64;

/// A user's text, made short and safe for a terminal.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(100) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// A question such as `Did you mean "Lisbon"?`, if some name in the lists is near.
#[cold]
pub(super) fn advice(unknown: &str, lists: &[&Names]) -> Result<Option<String>> {
    let typed = unknown.trim();
    if typed.is_empty() || typed.len() > LONGEST {
        return Ok(None);
    }
    // One number is no misspelling of another, but spreadsheets do turn 7 into 7.0 or 007.
    let number = typed.parse::<f64>().ok().filter(|number| number.is_finite());
    let folded = typed.to_lowercase();
    let mut near: Vec<(usize, String)> = Vec::new();
    for list in lists.iter().filter(|list| list.len() > 0) {
        let spellings = match number {
            Some(number) => vec![typed.into(), number.to_string()],
            None if list.is_numbers() => continue,
            None if list.len() > MOST_COMPARED => spellings(typed),
            None => Vec::new(),
        };
        for spelling in spellings.into_iter().filter(|spelling| !spelling.is_empty()) {
            if list.find(&spelling)? != Found::Nowhere {
                near.push((usize::from(spelling.to_lowercase() != folded), spelling));
            }
        }
        if number.is_none() && (near.is_empty() || list.len() <= MOST_COMPARED) {
            let letters = letters_of(&folded);
            for position in 0..list.len().min(MOST_COMPARED) {
                let name = list.get(position)?;
                near.extend(distance(&folded, letters, &name).map(|distance| (distance, name.into_owned())));
            }
        }
    }
    near.sort_unstable();
    near.dedup();
    let nearest: Vec<String> =
        near.iter().take(3).filter(|entry| entry.0 == near[0].0).map(|entry| quote(&entry.1)).collect();
    Ok((!nearest.is_empty()).then(|| format!("Did you mean {}?", nearest.join(" or "))))
}

/// A set of the ASCII characters in a text, regardless of case. One edit changes at most two of its bits.
fn letters_of(text: &str) -> u64 {
    text.bytes().filter(u8::is_ascii).fold(0, |set, byte| set | 1 << (byte.to_ascii_uppercase() % 64))
}

/// The number of edits from what was typed to a name, if they are few, or if the name only goes on for longer.
fn distance(folded: &str, letters: u64, name: &str) -> Option<usize> {
    let allowed = folded.len().div_ceil(4).min(3);
    let start = name.get(..folded.len()).filter(|_| folded.len() >= 3 && name.len() > folded.len() + allowed);
    if start.is_some_and(|start| start.eq_ignore_ascii_case(folded)) {
        return Some(allowed + 1);
    }
    if name.is_empty() || name.len().abs_diff(folded.len()) > allowed {
        return None;
    }
    let own = letters_of(name);
    if (own & !letters).count_ones().max((letters & !own).count_ones()) as usize > allowed {
        return None;
    }
    Some(strsim::osa_distance(folded, &name.to_lowercase())).filter(|&edits| edits <= allowed && edits < folded.len())
}

/// Other cases of a text, and everything one slip of the finger away from it.
fn spellings(typed: &str) -> Vec<String> {
    let capitalise = |word: &str| {
        let mut letters = word.chars();
        letters
            .next()
            .into_iter()
            .flat_map(char::to_uppercase)
            .chain(letters.flat_map(char::to_lowercase))
            .collect::<String>()
    };
    let capitalised = typed.split_inclusive([' ', '-']).map(capitalise).collect();
    let mut spellings = vec![typed.into(), typed.to_lowercase(), typed.to_uppercase(), capitalised];
    for at in (0..=typed.len()).filter(|&at| typed.is_char_boundary(at)) {
        let (before, rest) = typed.split_at(at);
        let mut letters = rest.chars();
        let (own, after) = (letters.next(), letters.as_str());
        spellings.push([before, after].concat());
        if let (Some(own), Some(next)) = (own, letters.next()) {
            spellings.push(format!("{before}{next}{own}{}", letters.as_str()));
        }
        let alphabet = if own.is_some_and(char::is_uppercase) { 'A'..='Z' } else { 'a'..='z' };
        for letter in alphabet.chain('0'..='9').chain([' ', '-', '_']) {
            let mut bytes = [0; 4];
            let letter = &*letter.encode_utf8(&mut bytes);
            spellings.extend([[before, letter, rest].concat(), [before, letter, after].concat()]);
        }
    }
    spellings
}
