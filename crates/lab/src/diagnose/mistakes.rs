//! The mistakes that have a name, and what to tell whoever made one.

macro_rules! mistakes {
    ($($topic:ident { $($name:ident: $summary:literal, $advice:literal;)* })*) => {
        /// In JSON a mistake is its variant's name, in kebab case.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Mistake {
            $($($name,)*)*
        }

        impl Mistake {
            #[cfg(test)]
            const ALL: &[Self] = &[$($(Self::$name,)*)*];

            /// A few words that name it, and how to put it right.
            pub fn describe(self) -> (&'static str, &'static str) {
                match self {
                    $($(Self::$name => ($summary, $advice),)*)*
                }
            }

            pub fn topic(self) -> Topic {
                match self {
                    $($(Self::$name)|* => Topic::$topic,)*
                }
            }
        }
    };
}

/// Where a mistake lies. One in the method is shown with the working.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Format,
    Method,
    Streams,
    Running,
}

/// A mistake, and what the evidence adds about this instance of it.
#[derive(Clone, PartialEq)]
pub struct Cause {
    pub mistake: Mistake,
    pub detail: Option<String>,
}

/// A mistake, and the bytes that it makes of others, if it can take them at all.
pub type Mutation = (Mistake, fn(&[u8]) -> Option<Vec<u8>>);

impl Mistake {
    pub fn seen(self, detail: impl Into<String>) -> Cause {
        Cause { mistake: self, detail: Some(detail.into()) }
    }
}

impl From<Mistake> for Cause {
    fn from(mistake: Mistake) -> Self {
        Self { mistake, detail: None }
    }
}

mistakes! {
    Format {
        SignsSwapped: "+ and - the wrong way round",
            "- encodes and + decodes: think of the file getting smaller and larger.";
        LittleEndianRow: "first in little-endian order",
            "first is four bytes, the most significant first: 3 is 00 00 00 03.";
        TextualRow: "first as text",
            "first is four bytes, not digits: 3 is 00 00 00 03. In Java, use \
             BinaryStdOut.write(int) and BinaryStdIn.readInt().";
        RowWidth: "first in the wrong number of bytes",
            "first is an int of 32 bits: use BinaryStdOut.write(int) and BinaryStdIn.readInt().";
        RowMissing: "first left out",
            "The encoding is first, as four bytes, and then t[].";
        RowAfterColumn: "first after t[]",
            "first comes before t[]. Find it in a loop of its own, before any of t[] is written.";
        IntForByte: "an int or a 16-bit char where a byte belongs",
            "Each value is one byte. BinaryStdOut.write(int) writes four and readInt() reads four: \
             use write((char) x) or write(x, 8), and readChar().";
        WrongWidth: "the wrong number of bits for each value",
            "Each value is 8 bits: use BinaryStdOut.write(x, 8).";
        HexText: "hex digits in place of bytes",
            "Write the bytes themselves. The hex in the assignment is HexDump's view of them.";
        NumbersAsText: "numbers as text in place of bytes",
            "Write each value as one byte, with BinaryStdOut.write(x, 8), and not with print.";
        OwnFormat: "a format of its own",
            "The decoder undoes its own encoder, but not the right one. Put the encoder right, and \
             make the same change here.";
        HuffmanTies: "Huffman ties broken differently",
            "The stream is valid and just as short, but the trie differs. For algs4's bytes, insert \
             the leaves in byte order into a heap like its MinPQ that compares weights only, and \
             make the first node removed the left child.";
        HuffmanDummyLeaf: "a Huffman leaf for a byte that does not occur",
            "The stream is valid. Older releases of algs4 added such a leaf to a trie with only \
             one; today that trie is the leaf alone, and no code bits follow.";
        HuffmanNotOptimal: "a valid code that is not Huffman's",
            "The stream decodes, but its codes take more bits than they need. Always join the two \
             lightest nodes, and give their parent the sum of their weights.";
    }
    Method {
        Sentinel: "a sentinel",
            "This transform adds no end marker such as $. Sort the rotations of the input as it \
             is; t[] is just as long as the input.";
        SuffixSort: "suffixes sorted in place of rotations",
            "A comparison must not stop at the end of the input. It wraps round to the start, \
             until it has seen as many bytes as the input has.";
        IndexForFirst: "index[0] in place of first",
            "first is the row i at which index[i] is 0. index[0] is another thing: where the \
             smallest rotation starts.";
        FirstOffByOne: "first off by one",
            "Rows count from 0, and first is the row i in which index[i] is 0. Check where the \
             search starts, and that its counter is not advanced after the row is found.";
        FirstNeverFound: "a first that keeps its starting value",
            "first is the row i in which index[i] is 0. Check that the search for it runs, and \
             that its result is the value that is written.";
        SearchInverted: "a search for first with its test the wrong way round",
            "The search stops at the first row whose index[i] is not 0, so it gives 0 or 1. It \
             must go on while index[i] != 0.";
        FirstCutToAByte: "only the lowest byte of first",
            "first can be as large as n - 1. Keep it in an int, and write all four of its bytes.";
        FirstColumn: "the first column in place of the last",
            "t[i] is the last byte of sorted rotation i: the one at (index[i] + n - 1) % n.";
        WrongColumn: "another column in place of the last",
            "t[i] is the last byte of sorted rotation i: the one at (index[i] + n - 1) % n.";
        NoWrapAround: "no wrap-around in row first",
            "Where index[i] is 0, t[i] is the input's last byte. Use (index[i] + n - 1) % n.";
        NotSorted: "rotations that are never sorted",
            "The rotations are still in the order in which they start. Check that the sort is \
             called, and that its result is the array that is used.";
        Descending: "rotations sorted from the largest down",
            "The smallest rotation comes first. Swap the sides of the comparison.";
        RankForIndex: "the inverse of index[]",
            "index(i) is where the i-th sorted rotation starts, not the row in which rotation i \
             lands.";
        EqualRotationsLost: "equal rotations merged into one",
            "A set or a map keeps one of each key, but equal rotations each need their row. Sort \
             an array of their starts.";
        FirstIgnored: "a walk that does not start in row first",
            "The input is the rotation in row first. Start there, not in row 0.";
        UnstableNext: "equal bytes matched in the wrong order in next[]",
            "If rows i < j start with the same byte, then next[i] < next[j]. Use a stable sort, \
             such as key-indexed counting, and use each row of t[] once.";
        StopsAtFirst: "a walk that stops on coming back to first",
            "With equal rotations, next[] comes back to first early. Take exactly n steps.";
        NoWalk: "a column written without the walk along next[]",
            "Start in row first. Write that row's first byte, go to next[row], and do so n times.";
        CountsNotAdvanced: "counts that are not advanced while next[] is filled",
            "Equal bytes each need their own row: write next[count[t[i]]++] = i, with the ++.";
        BackwardsFromFirst: "a backward walk that fills its array from position first - 1",
            "Walking backwards works, but it finds the last byte first. Start the walk in row \
             first, and store its results from position n - 1 down to 0.";
        SwapWithFront: "a swap in place of a move to the front",
            "Swapping sends the old front far back. Shift all the entries before the byte back by \
             one, and put the byte in position 0.";
        MoveUpOne: "a move by one position in place of a move to the front",
            "The byte goes all the way to position 0, and all before it shift back by one.";
        MoveToBack: "a move to the back",
            "The byte goes to position 0. With a List that is add(0, c), not add(c).";
        NeverMoved: "a list that never changes",
            "After each byte, move it to the front. Make the list once, outside the loop.";
        MovedTooSoon: "a move before the answer is taken",
            "Take the position, or the byte in it, before the list changes.";
        ShiftOverwrites: "a shift that overwrites the list",
            "Shift from the byte's position down to 1, so that each entry is copied before it is \
             overwritten, or use System.arraycopy.";
        NotRemoved: "a byte put in front but not taken from its old position",
            "The list always has each byte once. In Java, remove(int) takes a position and \
             remove(Object) a value, and a char counts as an int.";
        PositionMoved: "the position put in front in place of the byte",
            "What moves to the front is the byte that was found, not its position.";
        WrongStartingList: "a wrong starting list",
            "The list starts with all 256 bytes in order, so that byte i is in position i.";
        Reversed: "the right bytes, backwards",
            "In the inverse, this comes of building next[] inside out: with key-indexed counting \
             it is next[count[t[i]]++] = i, not next[i] = count[t[i]]++.";
        Rotated: "the right bytes, rotated",
            "In the inverse, start in row first and write each row's first byte. If you write \
             t[row], step to next[row] before you write.";
        Offset: "every value off by the same amount",
            "Positions and rows count from 0, and a byte is its own value: add nothing, not even '0'.";
    }
    Streams {
        SignedBytes: "signed bytes",
            "Bytes run from 0 to 255, but Java's byte and C's char make 128 to 255 negative. Use \
             b & 0xff or unsigned char before you compare, index or test for the end.";
        TextMode: "text-mode I/O",
            "Line ends, white space or Ctrl-Z are being changed or dropped. Read and write raw \
             bytes, not lines: BinaryStdIn in Java, sys.stdin.buffer in Python, binary mode in C.";
        Utf8: "bytes treated as UTF-8 text",
            "Bytes from 128 up are going through a character encoding. Use BinaryStdIn and \
             BinaryStdOut in Java, sys.stdin.buffer and sys.stdout.buffer in Python.";
        SmallAlphabet: "room for fewer than 256 bytes",
            "Every value from 0 to 255 can occur, so the list and the counts need 256 entries.";
        ZeroByte: "a zero byte taken for the end",
            "The data is no C string: keep its length, and use fread, fwrite and memcmp.";
        ChangedBytes: "some bytes replaced by others",
            "Every byte must pass as it is. Look for a mask, a cast or a change of case.";
        TrailingNewline: "a trailing newline",
            "The output is binary, and nothing may follow it. Use write, not println or print.";
        DebugPrint: "a debug print on standard output",
            "Standard output is the data. Print to standard error: System.err or std::cerr.";
        ExtraBytes: "bytes before or after the right ones",
            "Look for a loop that runs too often, a buffer that is written whole, or a second call.";
        EndAsData: "the end of the input taken for a byte",
            "Test each read before you use its result. eof() is true only after a read has failed.";
        LastByteDropped: "the last byte dropped",
            "Every byte counts, even a final line feed. Look for a loop or a substring that ends \
             at n - 1, or a loop that reads a byte and then leaves because the input is empty.";
        FirstByteDropped: "the first byte dropped",
            "Look for a loop that starts at 1, or a read before the loop whose result is not used.";
        BytesSkipped: "bytes skipped",
            "Each read takes a byte. Read once in each round of the loop, and write once.";
        StopsEarly: "output that stops early",
            "Look at the loop's bound, and flush before the program ends.";
        FixedSize: "a limit on the input's length",
            "Look for an array of fixed size, or for a single read that cannot take everything.";
        PartialRead: "input read only as far as it has arrived",
            "It works from a file but not from a pipe, which cannot seek and hands over its bytes \
             in pieces. Read until the end; available() and one read() do not tell where that is.";
        SignComparedByIdentity: "the sign compared with ==",
            "== asks whether two strings are the same object. Use args[0].equals(\"-\").";
        MissingFlush: "a missing flush",
            "The end of the output was still in a buffer when the program ended. Call \
             BinaryStdOut.close(), or flush, after the last write.";
    }
    Running {
        StackOverflow: "a stack overflow",
            "A recursive sort needs base cases: return when its range has one row or none, after \
             an insertion sort, and at depth n. Even then it goes as deep as the longest repeat, \
             so loop on the equal part in place of a call, and stop that loop at depth n too.";
        EqualRotations: "a sort that does not stop at depth n",
            "Only inputs that repeat themselves fail. Some of their rotations are equal, and a \
             circular string has no last byte to stop at. Stop comparing, recursing or looping \
             after n bytes, and treat those rows as equal.";
        RotationsAsStrings: "rotations built as strings",
            "Each copy takes n bytes and n steps; since Java 7, substring copies too. Keep one int \
             for each rotation, its start, and compare through the one input string.";
        LsdRadixSort: "an LSD radix sort over whole rotations",
            "It makes n passes over n rows, although a few bytes decide almost every comparison. \
             Sort from the first byte on, with a comparator or a three-way radix quicksort.";
        StringAppend: "+= on a String in a loop",
            "Each += copies the whole string. Write each byte as you find it, or use a \
             StringBuilder.";
        SharedState: "state kept in static fields",
            "Building a second CircularSuffixArray changed the answers of the first. Remove static \
             from the fields that hold the text, its length and index[].";
        TooMuchMemory: "more memory than the limit allows",
            "A few arrays of n entries are enough. Look for a table of n by n, or a loop that adds \
             to a list without end.";
        NeverEnds: "a loop that never ends",
            "Check that each round of the loop reads a byte or moves its counter, and that a \
             comparison gives up after n bytes, also of a rotation with itself.";
        ReadPastEnd: "a read past the end of the input",
            "Test BinaryStdIn.isEmpty() before each read. readString() takes all that is left.";
        IndexBeforeStart: "a negative index",
            "A step back from 0 must wrap round, and % keeps a negative sign: use (i + n - 1) % n. \
             A search that finds nothing gives -1 too, and a signed byte can be negative.";
        IndexPastEnd: "an index past the end",
            "Work out how the index on that line can reach the length. Common reasons are a \
             missing % n, a <= in a loop, a search that finds nothing, a recursion without its \
             base case, and 256 counts where key-indexed counting needs 257.";
        ValueTooLarge: "a value that does not fit in a byte",
            "Only 0 to 255 can be written in 8 bits. Look for a position counted from 1, a signed \
             byte, input decoded as UTF-8, or a row written as a char.";
        NullReference: "a null reference",
            "A new array of objects holds only nulls, and a map gives null for a key that it lacks.";
        ExitCode: "a failing exit after the right output",
            "The bytes are right. End with status 0, and look at what runs after the last write.";
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_every_mistake() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/bwlab.md");
        let manual = std::fs::read_to_string(manual).unwrap();
        for mistake in Mistake::ALL {
            let id = serde_json::json!(mistake).to_string().replace('"', "`");
            assert!(manual.contains(&id), "{id}");
        }
    }
}
