//! The one error type: a kind for programs and a message for people.

/// The result of anything in Byway that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, and so what the caller should do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A graph or table cannot be read. Correct the file, or say how to read it.
    Input,
    /// The options contradict each other or do not fit. Choose others.
    Options,
    /// A query is malformed. Correct it.
    BadQuery,
    /// No vertex has this name. Correct the query.
    UnknownVertex,
    /// Several vertices have this label. Use an id.
    AmbiguousVertex,
    /// There is no such edge. Correct the query.
    UnknownEdge,
    /// There is no such group. Correct the query.
    UnknownGroup,
    /// The covering alone proves too little. Allow search.
    NeedsSearch,
    /// The request is past a stated limit. Split it.
    Limit,
    /// The work ran out of time. Allow more time or more stretch.
    Deadline,
    /// A stored file is cut off or altered. Restore or rebuild the index.
    Damaged,
    /// The index is of a newer format. Upgrade Byway.
    Unsupported,
    /// A file, store or socket failed. Fix it and try again.
    Io,
    /// Another process is missing or does not match. Fix it and try again.
    Unavailable,
    /// The work was stopped on request. Run it again to resume.
    Interrupted,
}

impl ErrorKind {
    /// The stable name of this kind in JSON, such as `unknown_vertex`.
    pub fn code(self) -> &'static str {
        match self {
            Self::Input => "bad_input",
            Self::Options => "bad_options",
            Self::BadQuery => "bad_query",
            Self::UnknownVertex => "unknown_vertex",
            Self::AmbiguousVertex => "ambiguous_vertex",
            Self::UnknownEdge => "unknown_edge",
            Self::UnknownGroup => "unknown_group",
            Self::NeedsSearch => "needs_search",
            Self::Limit => "limit_exceeded",
            Self::Deadline => "deadline_exceeded",
            Self::Damaged => "damaged_index",
            Self::Unsupported => "unsupported_format",
            Self::Io => "io_error",
            Self::Unavailable => "unavailable",
            Self::Interrupted => "interrupted",
        }
    }
}

/// A failure, whose message names the place, the cause and the remedy.
// Boxed, so that a `Result` on the query path stays in registers.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .0.1)]
pub struct Error(Box<(ErrorKind, String)>);

impl Error {
    /// An error of this kind with this message.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// The same error, with the place where it happened in front of its message.
    #[must_use]
    pub fn at(self, place: impl std::fmt::Display) -> Self {
        Self::new(self.kind(), format!("{place}: {self}"))
    }
}

/// Builds an [`Error`] from the name of a kind and a format string.
#[macro_export]
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorKind::$kind, format!($($message)+))
    };
}

/// Returns early with an [`error!`].
#[macro_export]
macro_rules! bail {
    ($($arguments:tt)+) => {
        return Err($crate::error!($($arguments)+))
    };
}
