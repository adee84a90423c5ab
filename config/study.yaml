# yaml-language-server: $schema=schema.json
# The paper's claims across instances: make study
# Its tables go to results/study/, and its figure is figures/study_claims.

name: study
run:
  - study_regression
  - study_splice
  - study_splice_intercept
  - study_video
  - study_video_blank
  - study_video_coverage
  - study_photos
  - study_photo_cut

experiments:
  study_regression:
    problem: regression
    algorithms: [rrg, greedy, random]
    seeds: 3
    instances: [instance_seed]
    sweep:
      matroid: [graphic, partition]
      instance_seed: [
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
        15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29,
      ]

  study_splice: # ten disjoint parts of the training rows
    problem: splice
    algorithms: [rrg, greedy, random]
    seeds: 3
    keep_every: 10
    instances: [offset]
    sweep:
      site: [donor, acceptor]
      offset: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]

  study_splice_intercept: # how well do the chosen letters predict if the model has an intercept?
    problem: splice
    intercept: true
    algorithms: [greedy]

  study_video: # one film, so its verdicts are over seeds
    problem: video
    duration: 450
    algorithms: [rrg, greedy, random]
    seeds: 150
    options:
      random: {runs: 10}
    sweep:
      features: [colour, resnet18.a1_in1k]

  study_video_blank: # does the verdict depend on which frames count as blank?
    problem: video
    duration: 450
    algorithms: [rrg, greedy, random]
    seeds: 100
    options:
      random: {runs: 10}
    sweep:
      blank: [0, 0.02]

  study_video_coverage: # does another objective choose more typical frames?
    problem: video
    duration: 450
    objective: coverage
    algorithms: [greedy]

  study_photos:
    problem: image
    algorithms: [rrg, greedy, random, lime]
    seeds: 2
    options:
      lime: {runs: 1} # with its own default of 1,000 samples
    instances: [source]
    sweep:
      model: [resnet18.a1_in1k, resnet50.a1_in1k]
      source:
        - dogs
        - skimage:astronaut
        - skimage:chelsea
        - skimage:coffee
        - skimage:motorcycle_left
        - skimage:rocket
        - sklearn:china
        - sklearn:flower

  study_photo_cut: # do the photo's verdicts depend on a finer cut of the dog, or on a black mask?
    problem: image
    model: resnet18.a1_in1k
    algorithms: [rrg, greedy, random]
    seeds: 10
    options:
      rrg: {runs: 5}
    sweep:
      compactness: [10, 100]
      hidden: [128, 0]
