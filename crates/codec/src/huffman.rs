//! Code lengths for formats that leave the choice of a prefix code to the encoder.

/// Huffman code lengths of at most `longest` bits. While a code is too long, the smallest weights
/// are raised and the tree is built again.
///
/// There must be from 2 to `2^longest` weights, whose sum is below 2^31. The resulting code is
/// complete: every bit string starts with some code.
pub fn limited_lengths(weights: &[u32], longest: u8) -> Vec<u8> {
    let mut order: Vec<u64> =
        weights.iter().zip(0..).map(|(&weight, symbol)| u64::from(weight) << 32 | symbol).collect();
    order.sort_unstable();
    let mut floor = weights.iter().sum::<u32>() >> longest;
    loop {
        let depths = leaf_depths(order.iter().map(|&key| floor.max((key >> 32) as u32)).collect());
        if depths.iter().all(|&depth| depth <= longest) {
            let mut lengths = vec![0; weights.len()];
            order.iter().zip(depths).for_each(|(&key, depth)| lengths[key as u32 as usize] = depth);
            return lengths;
        }
        floor += floor / 2 + 1;
    }
}

/// Builds the tree over ascending `weights`. Inner nodes are made in ascending order too, so the
/// lightest node is always either the next leaf or the next inner node, and no heap is needed.
fn leaf_depths(mut weights: Vec<u32>) -> Vec<u8> {
    let leaves = weights.len();
    let root = 2 * leaves - 2;
    weights.resize(root + 1, u32::MAX);
    let mut parents = vec![root; root];
    let (mut leaf, mut joined) = (0, leaves);
    for parent in leaves..=root {
        let children = [(); 2].map(|()| {
            let is_leaf = leaf < leaves && weights[leaf] <= weights[joined];
            let child = if is_leaf { leaf } else { joined };
            (leaf, joined) = (leaf + usize::from(is_leaf), joined + usize::from(!is_leaf));
            parents[child] = parent;
            weights[child]
        });
        weights[parent] = children[0] + children[1];
    }
    let mut depths = vec![0; root + 1];
    (0..root).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
    depths.truncate(leaves);
    depths
}
