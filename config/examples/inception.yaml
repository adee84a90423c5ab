# yaml-language-server: $schema=../schema.json
# The photo with Inception v3, which the paper very probably used: its five labels are those of
# LIME's tutorial, which uses that network. This config is tested only with untrained weights,
# since we could not download the real ones. So we have no results for it.

run: [inception]

experiments:
  inception:
    problem: image
    source: dogs
    model: inception_v3.tf_in1k
    superpixels: 25
    select: 10
    algorithms: [rrg, greedy, random]
    seeds: 20
    options:
      rrg: {runs: 5}
