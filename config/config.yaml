# yaml-language-server: $schema=schema.json
# The paper's experiments. README.md in this folder describes every key.

seeds: 10
algorithms: [rrg, greedy, random, local_search]

mirror: null # a folder or an address that is tried before the public addresses
download: true
when_unreachable: stand_in

experiments:
  regression_graphic:
    problem: regression
    matroid: graphic
    samples: 100
    features: 200
    alpha: 0.5

  regression_partition:
    problem: regression
    matroid: partition
    samples: 100
    features: 200
    alpha: 0.5

  video:
    problem: video
    source: big_buck_bunny
    duration: 450 # seconds; null reads the whole film
    segment: 25

  splice_donor:
    problem: splice
    site: donor
    also: [exact]

  splice_acceptor:
    problem: splice
    site: acceptor
    options:
      local_search: {runs: 3}

  image:
    problem: image
    source: dogs
    model: resnet50.a1_in1k
    superpixels: 25
    select: 10
    seeds: 20 # a random set's value is near 0 or near 1, so a few runs of it decide nothing
    also: [lime]
    options:
      rrg: {runs: 5}
      local_search: {runs: 1, max_queries: 710} # greedy, RRG and two passes over all swaps
      lime: {runs: 2, samples: 205} # as many images as greedy and RRG each ask for

  hard: # not from the paper: an engineered family on which greedy has no guarantee
    problem: hard
    algorithms: [rrg, greedy, random]
    seeds: 5
    sweep:
      c: [1, 9]
      m: [2, 4, 8, 16, 32, 64]
