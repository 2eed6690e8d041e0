//! A patch: the rows of one (j, T, v).
//!
//! ```text
//! head: 2 × entries + dense, in one byte, or 255 and a u32 | a dense top row, if dense | entries, by centre
//! ```
//!
//! Patches are merged by taking the largest number, so a dense row has 0 where nothing is stored.

use zerocopy::{FromBytes, IntoBytes};

use super::{Cell, Centre, Entry, Layout, rows::Row};

const LONG: u8 = u8::MAX;

/// A patch, as its parts' bytes.
#[derive(Clone, Copy, Default)]
pub struct Patch<'a> {
    /// A row of cells, or nothing.
    pub dense: &'a [u8],
    entries: &'a [u8],
}

impl<'a> Patch<'a> {
    /// The bytes of a patch with no rows.
    pub const EMPTY: &'static [u8] = &[0];

    /// The lengths of the head, the dense row and the entries of the patch that `bytes` starts with.
    #[inline(always)]
    pub(super) fn measure(layout: &Layout, bytes: &[u8]) -> Option<[usize; 3]> {
        let (head, code) = match *bytes {
            [LONG, ref rest @ ..] => (5, u32::from_le_bytes(*rest.first_chunk()?) as usize),
            [code, ..] => (1, code as usize),
            [] => return None,
        };
        Some([
            head,
            (code & 1) * layout.stride * layout.cell_bytes,
            (code >> 1) * (layout.centre_bytes + layout.cell_bytes),
        ])
    }

    /// The patch that `bytes` starts with, and the bytes after it.
    #[inline(always)]
    pub fn parse(layout: &Layout, bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let [head, dense, entries] = Self::measure(layout, bytes)?;
        let (dense, rest) = bytes[head..].split_at_checked(dense)?;
        let (entries, rest) = rest.split_at_checked(entries)?;
        Some((Self { dense, entries }, rest))
    }

    /// The entries, by centre.
    #[inline(always)]
    pub fn entries<K: Centre, C: Cell>(self) -> &'a [Entry<K, C>] {
        <[Entry<K, C>]>::ref_from_bytes(self.entries).unwrap_or_default()
    }

    /// Appends the patch of these rows, which are in order of centre. The top level is dense if that is no longer.
    pub(super) fn write<K: Centre, C: Cell>(layout: &Layout, rows: &[Row], out: &mut Vec<u8>) {
        let in_top = rows.partition_point(|row| (row.centre as usize) < layout.top);
        let dense = in_top * size_of::<Entry<K, C>>() >= layout.stride * size_of::<C>();
        let (top, entries) = rows.split_at(if dense { in_top } else { 0 });
        let code = 2 * entries.len() as u32 + u32::from(dense);
        out.push(code.min(LONG.into()) as u8);
        if code >= LONG.into() {
            out.extend_from_slice(&code.to_le_bytes());
        }
        let start = out.len();
        out.resize(start + usize::from(dense) * layout.stride * size_of::<C>(), 0);
        for row in top {
            let at = start + row.centre as usize * size_of::<C>();
            out[at..at + size_of::<C>()].copy_from_slice(C::narrow(row.number).as_bytes());
        }
        for row in entries {
            out.extend_from_slice(Entry::<K, C>::of(row.centre, row.number).as_bytes());
        }
    }
}
