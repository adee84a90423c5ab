"""Saved timm models give timm's own output."""

import os
import re
import subprocess
import sys
import threading
from base64 import b64encode
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import timm
import torch
import yaml
from PIL import Image
from pytest import approx
from timm.models._hub import save_for_hf

from project import ROOT
from weaksub import maximize
from weaksub.problems import Inputs
from weaksub.problems.image import Image as ImageProblem
from weaksub.problems.network import Network, download

pytestmark = pytest.mark.xdist_group("quick")  # one worker pays for importing torch


@pytest.fixture
def saved(tmp_path):
    def saved(classes, config=None, name="test_resnet", **arguments):
        torch.manual_seed(0)
        model = timm.create_model(name, num_classes=classes, **arguments)
        save_for_hf(model, tmp_path, model_config=config, model_args=arguments)
        download(source := f"local-dir:{tmp_path}", tmp_path / "weights")
        return Network(str(tmp_path / "weights")), timm.create_model(source, pretrained=True).eval()

    return saved


def outputs(network, model, rng):
    image = rng.integers(256, size=(1, *network.size, 3), dtype=np.uint8)
    mean, std = (np.array(model.pretrained_cfg[key]) for key in ("mean", "std"))
    with torch.no_grad():
        logits = model(torch.tensor((image / 255 - mean) / std).float().permute(0, 3, 1, 2))
    return network.predict(image), logits


def test_model_args_are_kept(saved, rng):
    ours, logits = outputs(*saved(5, act_layer="gelu", global_pool="max"), rng)
    assert ours == approx(logits.softmax(dim=1).numpy(), rel=1e-4)


def test_one_logit_is_a_sigmoid(saved, rng):
    ours, logits = outputs(*saved(1), rng)
    assert ours == approx(logits.sigmoid().numpy(), rel=1e-4)


@pytest.mark.parametrize("names", [["ant", "bee"], {"1": "bee", "0": "ant"}])
def test_label_names_as_a_list_or_a_mapping(saved, names):
    network, _ = saved(2, {"label_names": names})
    assert (network.labels, network.find_label("Bee")) == (["ant", "bee"], 1)


def test_a_clip_tower_has_no_classes(saved):
    assert saved(512, name="vit_base_patch32_clip_224", depth=1)[0].labels == []


def test_every_ambiguous_imagenet_name_is_explained_in_words(saved):
    network, _ = saved(1000)
    with pytest.raises(ValueError, match=r"134 is “crane: .*bird.*517 is “crane: lifts"):
        network.find_label("crane")
    assert [network.name(label) for label in (134, 517, 281)] == [
        "crane (134)",
        "crane (517)",
        "tabby",
    ]

    names = [name for text in network.labels for name in set(text.lower().split(", "))]
    for name in {name for name in names if names.count(name) > 1}:
        with pytest.raises(ValueError, match="several classes") as error:
            network.find_label(name)
        definitions = re.findall(r"is “[^:]+: (.+?)”", str(error.value))
        assert len(set(definitions)) == names.count(name)


GREY_CONFIG = {"input_size": [1, 160, 160], "mean": [0.5], "std": [0.5]}


@pytest.mark.parametrize("is_in_config", [False, True])
def test_a_model_with_one_channel_sees_grey(tmp_path, rng, is_in_config):
    model = timm.create_model("test_resnet", num_classes=4, in_chans=1).eval()
    if is_in_config:
        model.pretrained_cfg |= GREY_CONFIG
    save_for_hf(model, tmp_path, model_args=None if is_in_config else {"in_chans": 1})
    download(f"local-dir:{tmp_path}", tmp_path / "weights")
    network = Network(str(tmp_path / "weights"))

    image = rng.integers([256, 50, 120], size=(160, 160, 3), dtype=np.uint8)
    grey = np.array(Image.fromarray(image).convert("F"))
    with torch.no_grad():
        features = model.forward_features(torch.tensor(grey / 127.5 - 1)[None, None])
        embedding = model.forward_head(features, pre_logits=True).numpy()
    assert network.embed(image[None]) == approx(embedding, rel=1e-3, abs=1e-6)
    assert network.predict(image[None]).shape == (1, 4)


@pytest.mark.parametrize("channels", [2, 4, 13])
def test_other_numbers_of_channels_are_refused_by_name(saved, channels):
    with pytest.raises(ValueError, match=f"'local-dir:.*' takes images of {channels} channels"):
        saved(5, in_chans=channels)


# This program prints the traceback of a download under each proxy in its arguments.
FAILING_DOWNLOADS = """
import os, pathlib, sys, time, traceback
from weaksub.problems.network import download
import huggingface_hub
time.sleep = lambda seconds: None  # The hub's client pauses between its attempts.
for proxy in sys.argv[1:]:
    os.environ["http_proxy"] = proxy
    getattr(huggingface_hub, "close_session", lambda: None)()  # A new one reads the proxy.
    try:
        download("hf-hub:owner/model", pathlib.Path("weights"))
    except ValueError:
        traceback.print_exc()
"""


def test_a_failed_download_shows_no_secret(tmp_path):
    received = set()

    class Unavailable(BaseHTTPRequestHandler):
        def do_HEAD(self):
            received.update(self.headers.values())
            self.send_error(503)

        do_GET = do_HEAD

    with ThreadingHTTPServer(("127.0.0.1", 0), Unavailable) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        host = f"127.0.0.1:{server.server_port}"
        environment = {
            "PYTHONPATH": os.pathsep.join(sys.path),
            "HOME": str(tmp_path),
            "HF_ENDPOINT": f"http://ann:s3cret@{host}",
        }
        proxies = ["", f"http://bob:s3cret@{host}", f"http://bob:s3cret/s3cret@{host}"]
        command = [sys.executable, "-c", FAILING_DOWNLOADS, *proxies]
        process = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True)
        server.shutdown()

    said = (process.stdout + process.stderr).decode()
    assert said.count("'hf-hub:owner/model' could not be downloaded") == 3
    assert "HTTP 503" in said
    assert "s3cret" not in said
    for credentials in b"ann:s3cret", b"bob:s3cret":
        assert f"Basic {b64encode(credentials).decode()}" in received


def test_the_example_with_inception_runs_on_untrained_weights(saved, tmp_path):
    config = yaml.safe_load((ROOT / "config/examples/inception.yaml").read_text())
    experiment = config["experiments"]["inception"]
    ours, reference = outputs(*saved(1000, name=experiment["model"]), np.random.default_rng(0))
    assert ours.argmax() == reference.argmax()

    problem = ImageProblem(
        source="skimage:chelsea", model=experiment["model"], superpixels=4, select=2
    )
    instance = problem.prepare(Inputs([], print, weights=str(tmp_path / "weights")))
    assert instance.objective.build().image.shape == (299, 299, 3)
    assert len(maximize(instance.objective.build(), instance.matroid.build()).selected) == 2
