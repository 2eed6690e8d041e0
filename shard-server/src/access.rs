//! Who may talk to a server.

use std::net::SocketAddr;

use byway_core::{Result, bail};
use subtle::ConstantTimeEq;

const MAX_TOKEN: usize = 1024;

/// A shared secret. It has no `Debug` and no `Display`, so it cannot end up in a log.
#[derive(Clone)]
pub struct Token(String);

impl Token {
    /// The token in this text, without the white space around it.
    pub fn new(text: &str) -> Result<Self> {
        let text = text.trim();
        if !(1..=MAX_TOKEN).contains(&text.len()) || !text.bytes().all(|byte| byte.is_ascii_graphic()) {
            bail!(
                Options,
                "a token is 1 to {MAX_TOKEN} ASCII characters without spaces. Make one with `openssl rand -hex 32`"
            );
        }
        Ok(Self(text.into()))
    }

    /// Whether this is the token. The time taken depends only on the length of `offered`.
    pub fn accepts(&self, offered: &[u8]) -> bool {
        let own = self.0.as_bytes();
        let same_length = own.len().ct_eq(&offered.len());
        offered.iter().zip(own.iter().cycle()).fold(same_length, |same, (one, other)| same & one.ct_eq(other)).into()
    }

    /// The secret, to send to a peer.
    pub fn reveal(&self) -> &str {
        &self.0
    }
}

/// Refuses to listen beyond this machine without a token, unless the user has opted out.
pub fn check_exposure(address: SocketAddr, token: Option<&Token>, insecure: bool) -> Result<()> {
    if !address.ip().to_canonical().is_loopback() && token.is_none() && !insecure {
        bail!(
            Options,
            "{address} is open to other machines, so it needs a token. Set BYWAY_TOKEN or --token-file, \
             or pass --insecure to let anyone in"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_loopback_is_open_without_a_token() {
        let token = Token::new("secret").unwrap();
        for address in ["127.0.0.1:1", "127.8.9.1:0", "[::1]:80", "[::ffff:127.0.0.1]:80"] {
            assert!(check_exposure(address.parse().unwrap(), None, false).is_ok(), "{address}");
        }
        for address in ["0.0.0.0:80", "[::]:80", "192.0.2.1:80", "[::ffff:192.0.2.1]:80"] {
            let address = address.parse().unwrap();
            assert!(check_exposure(address, None, false).is_err(), "{address}");
            assert!(check_exposure(address, Some(&token), false).is_ok());
            assert!(check_exposure(address, None, true).is_ok());
        }
    }

    #[test]
    fn a_token_accepts_only_itself() {
        let token = Token::new(" abc\n").unwrap();
        assert!(token.accepts(b"abc"));
        for offered in ["", "ab", "abd", "abcabc", "abc "] {
            assert!(!token.accepts(offered.as_bytes()), "{offered}");
        }
        for text in ["", " \n", "two words", "é", &"x".repeat(MAX_TOKEN + 1)] {
            assert!(Token::new(text).is_err(), "{text}");
        }
    }
}
