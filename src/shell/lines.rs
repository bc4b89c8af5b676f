//! Lines from a script or a pipe, in any encoding, each as soon as it has come.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

use inmost::syntax::decode;

/// The longest line, or the largest input that is not UTF-8, in bytes.
const LONGEST: u64 = 256 << 20;

pub struct Lines<R> {
    input: R,
    ready: VecDeque<String>,
}

impl<R: BufRead> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { input, ready: VecDeque::new() }
    }

    fn read(&mut self) -> io::Result<()> {
        let (mut bytes, mut input) = (Vec::new(), self.input.by_ref().take(LONGEST));
        input.read_until(b'\n', &mut bytes)?;
        // In UTF-16 a byte 10 need not end a line, so the whole input is decoded at once.
        if bytes.iter().take(4).any(|&byte| byte == 0) || bytes.starts_with(&[0xff, 0xfe]) {
            input.read_to_end(&mut bytes)?;
        }
        if input.limit() == 0 {
            return Err(io::Error::other(format!(
                "a line is longer than {} MiB, which is the limit",
                LONGEST >> 20
            )));
        }
        self.ready.extend(decode(&bytes).lines().map(String::from));
        if self.ready.is_empty() && !bytes.is_empty() {
            self.ready.push_back(String::new());
        }
        Ok(())
    }
}

impl<R: BufRead> Iterator for Lines<R> {
    type Item = io::Result<String>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty()
            && let Err(error) = self.read()
        {
            return Some(Err(error));
        }
        self.ready.pop_front().map(Ok)
    }
}
