//! The tree against a plain sorted map, over seeded runs of changes and merges.

#![allow(clippy::unwrap_used, reason = "a test may panic")]

use std::collections::BTreeMap;

use fastrand::Rng;
use meander_domain::Surface;
use meander_domain::crypto::Cipher;
use rusqlite::Connection;

use super::{Blocks, END, Item, Tree};
use crate::store::{Memo, StoreKeys, Tx};

type Map = BTreeMap<Vec<u8>, Vec<u8>>;

/// Long keys make few enough items in a block for the tree to grow three high.
fn key(number: u16) -> Vec<u8> {
    [&number.to_be_bytes()[..], &vec![7; usize::from(number % 7) * 150]].concat()
}

/// Sets and removals, either scattered or over a whole stretch of keys.
fn changes(rng: &mut Rng) -> Map {
    let (start, count) = (rng.u16(..3000), rng.choice([1, 10, 300, 1500]).unwrap());
    let (is_stretch, removals) = (rng.bool(), rng.choice([0.0, 0.3, 1.0]).unwrap());
    let change = |offset| {
        let number = if is_stretch { start + offset } else { rng.u16(..3000) };
        let length = if rng.f64() < removals { 0 } else { rng.usize(1..200) };
        (key(number), vec![rng.u8(..); length])
    };
    (0..count).map(change).collect()
}

fn check(tree: Tree, blocks: Blocks, map: &Map, rng: &mut Rng) {
    let (mut cursor, mut all) = (tree.cursor(blocks).unwrap(), Vec::new());
    while let Some((key, value)) = cursor.next(END).unwrap() {
        all.push((key.to_vec(), value.to_vec()));
    }
    assert!(all.iter().map(|(key, value)| (key, value)).eq(map), "the entries differ");

    for _ in 0..20 {
        let (bound, most) = (key(rng.u16(..4500)), rng.choice([0, 1, 50, 700, u32::MAX]).unwrap());
        let mut cursor = tree.cursor(blocks).unwrap();
        let below = map.range(..bound.clone()).count().min(most as usize);
        assert_eq!(cursor.skip(&bound, most).unwrap() as usize, below);
        let next = cursor.next(END).unwrap().map(|(key, _)| key.to_vec());
        assert_eq!(next.as_ref(), map.keys().nth(below));
    }

    let stored = blocks.tx.one("SELECT COUNT(*) FROM blocks", [], |row| row.get(0)).unwrap();
    assert_eq!(
        stored,
        Some(tree.0.map_or(0, |top| count_blocks(blocks, top))),
        "a block is left over"
    );
}

fn count_blocks(blocks: Blocks, id: i64) -> u32 {
    let block = blocks.read(id).unwrap();
    let items = std::iter::successors(Item::at(&block, 1), |item| Item::at(&block, item.end));
    1 + items
        .filter_map(|item| item.child(block[0]).0)
        .map(|id| count_blocks(blocks, id))
        .sum::<u32>()
}

#[test]
fn the_tree_holds_what_a_sorted_map_holds() {
    let mut greatest_height = 0;
    for seed in 0..12 {
        let sql = Connection::open_in_memory().unwrap();
        sql.execute_batch("CREATE TABLE blocks (id INTEGER PRIMARY KEY, sealed BLOB)").unwrap();
        let keys = StoreKeys {
            vault: Cipher::new(&[1; 32]),
            server: Cipher::new(&[2; 32]),
            record_ids: ring::hmac::Key::new(ring::hmac::HMAC_SHA256, &[3; 32]),
        };
        let mut memo = Memo::default();
        let tx = Tx::new(&sql, &keys, Surface::Mobile, &mut memo);
        let blocks = Blocks { tx: &tx, table: "blocks", label: b"test" };
        let (mut rng, mut tree, mut map) = (Rng::with_seed(seed), Tree::default(), Map::new());

        for _ in 0..15 {
            let batches = Vec::from_iter((0..rng.usize(1..4)).map(|_| changes(&mut rng)));
            let entries = |batch: &Map| batch.clone().into_iter();
            if rng.u8(..6) == 0 {
                let runs = batches.iter().map(|it| Tree::run(blocks, &mut entries(it)).unwrap());
                tree = Tree::merge(blocks, &Vec::from_iter(runs), &mut |_, _| true).unwrap();
                map.clear();
            } else {
                for batch in &batches {
                    tree = tree.change(blocks, &mut entries(batch)).unwrap();
                }
            }
            map.extend(batches.into_iter().flatten());
            map.retain(|_, value| !value.is_empty());
            check(tree, blocks, &map, &mut rng);
            greatest_height =
                greatest_height.max(tree.0.map_or(0, |top| blocks.read(top).unwrap()[0]));
        }
    }
    assert!(greatest_height >= 2, "no tree had blocks between its top and its leaves");
}
