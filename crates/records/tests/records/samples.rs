//! Made records of each layout. The frozen files in `testdata/records` hold them, so they must not change.

use std::net::{Ipv4Addr, Ipv6Addr};

use testkit::Rng;

const CITIES: [(&str, &str); 6] = [
    ("Lyon", "France"),
    ("Osaka", "Japan"),
    ("Lima", "Peru"),
    ("Nice", "France"),
    ("Graz", "Austria"),
    ("Cusco", "Peru"),
];

fn lines(count: usize, mut line: impl FnMut(usize, &mut Rng) -> String) -> String {
    let mut rng = Rng(24);
    (0..count).map(|row| line(row, &mut rng) + "\n").collect()
}

fn cents(amount: usize) -> String {
    format!("{}.{:02}", amount / 100, amount % 100)
}

fn clock(second: usize) -> String {
    format!("{:02}:{:02}:{:02}", second / 3600 % 24, second / 60 % 60, second % 60)
}

/// A table in which `city` and `country` go together, `total` is `net` plus `tip`, and `meter` rises
/// for each city by itself.
pub fn orders(count: usize) -> String {
    let (mut second, mut meters) =
        (0, [1, 20, 300, 4000, 50_000, 600_000].map(|meter| meter * 1000));
    let rows = lines(count, |row, rng| {
        let (place, net, tip) = (rng.below(6), rng.below(90_000), rng.below(3000));
        let (city, country) = CITIES[place];
        second += rng.below(400);
        meters[place] += rng.below(8);
        let time = format!("2024-02-{:02} {}", 1 + second / 86_400 % 29, clock(second));
        let [total, net, tip] = [net + tip, net, tip].map(cents);
        format!("{},{time},{city},{country},{net},{tip},{total},{}", 1000 + row, meters[place])
    });
    "order,time,city,country,net,tip,total,meter\n".to_owned() + &rows
}

/// A table with a column of each type.
pub fn types(count: usize) -> String {
    let (mut start, mut name) = (0x2001_0db8_u128 << 96, 0);
    let rows = lines(count, |row, rng| {
        let first = start;
        start += (1 + rng.below(4) as u128) << 80;
        name += 1 + rng.below(20);
        let word = String::from_iter([0; 5].map(|_| CITIES[rng.below(6)].0));
        let sorted = String::from_iter(
            [17_576, 676, 26, 1].map(|unit| char::from(b'a' + (name / unit % 26) as u8)),
        );
        let fields = [
            Ipv6Addr::from_bits(first).to_string(),
            Ipv6Addr::from_bits(start - 1).to_string(),
            Ipv4Addr::from_bits((rng.below(40) as u32).wrapping_mul(0x9e37_79b9)).to_string(),
            format!("U+{:04X}", 0x3000 + 7 * row),
            format!("{:016x}-{:016x}", rng.next_u64(), rng.next_u64()),
            if rng.below(5) == 0 {
                "NA".to_owned()
            } else {
                format!("{:+}", rng.below(2000) as i64 - 1000)
            },
            format!("{}.{:017}", rng.below(500), rng.next_u64() % 100_000_000_000_000_000),
            format!(
                "{}/{}/2023 {}:{:02}",
                1 + row / 28 % 12,
                1 + row % 28,
                rng.below(24),
                rng.below(60)
            ),
            format!("\"{word}\""),
            format!("https://example.org/{word}/index"),
            format!("item-{sorted}"),
            f64::from((rng.below(1 << 24) as f32 - 8e6) / 70_001.0).to_string(),
        ];
        fields.join("\t")
    });
    "from\tto\thost\tcode\thash\tlevel\tprecise\tday\tword\tlink\titem\treading\n".to_owned()
        + &rows
}

/// JSON lines with a nested object, an array and a key that is sometimes missing.
pub fn events(count: usize) -> String {
    lines(count, |row, rng| {
        let ((city, country), time) = (CITIES[rng.below(6)], clock(7 * row + rng.below(7)));
        let note = if rng.below(4) == 0 { ",\"note\":\"a \\\"b\\\"\"" } else { "" };
        let [x, y, micros] = [5000, 5000, 1_000_000].map(|bound| rng.below(bound));
        format!(
            "{{\"at\":\"2023-12-31T{time}.{micros:06}Z\",\"place\":{{\"city\":\"{city}\",\
             \"country\":\"{country}\"}},\"point\":[{x},-{y}],\"ok\":{}{note}}}",
            x > 1000
        )
    })
}

/// A dump of two tables.
pub fn dump(count: usize) -> String {
    let shops = lines(count / 2, |row, rng| {
        let (city, country) = CITIES[rng.below(6)];
        format!("INSERT INTO shop (id, city, country) VALUES ({row}, '{city}''s', '{country}');")
    });
    let sales = lines(count / 2, |row, rng| {
        format!("({row},{},{},NULL),", rng.below(count / 2), cents(rng.below(9000)))
    });
    format!(
        "-- A dump\n{shops}INSERT INTO sale (id, shop, price, note) VALUES\n{sales}(0,0,0.00,'last');\n"
    )
}

/// A log with three kinds of message.
pub fn log(count: usize) -> String {
    let (mut second, mut process) = (0, 4000);
    lines(count, |_, rng| {
        (second, process) = (second + rng.below(90), process + rng.below(3));
        let (host, port) = (rng.below(9) * 23, 30_000 + rng.below(30_000));
        let message = match rng.below(3) {
            0 => format!("Accepted key from 192.0.2.{host} port {port}"),
            1 => format!(
                "Sent \"GET /{} HTTP/1.1\" in {} ms",
                CITIES[rng.below(6)].0,
                rng.below(300)
            ),
            _ => "Session closed".to_owned(),
        };
        format!("Mar {:2} {} gate serve[{process}]: {message}", 9 + second / 86_400, clock(second))
    })
}

/// Each sample with its name.
pub fn all(count: usize) -> [(&'static str, String); 5] {
    [
        ("orders", orders(count)),
        ("types", types(count)),
        ("events", events(count)),
        ("dump", dump(count)),
        ("log", log(count)),
    ]
}

/// The answer depends a little on each of four other columns, so it pays to mix their predictions.
pub fn survey(count: usize) -> String {
    let rows = lines(count, |_, rng| {
        let groups = [0; 4].map(|_| rng.below(9));
        let leaning: usize = groups.iter().map(|group| group * 4 % 9).sum();
        let answer = if leaning > 16 { "yes" } else { "no" };
        format!("{},{answer}", groups.map(|group| group.to_string()).join(","))
    });
    "a,b,c,d,answer\n".to_owned() + &rows
}
