"""Fetches a BERT cross-encoder's safetensors weights and writes them as ONNX, laid out as @huggingface/transformers caches a model.

Usage: cross_encoder.py MODEL CACHE_FOLDER
"""

import json
import sys
from pathlib import Path

import numpy as np
import onnx
from huggingface_hub import hf_hub_download
from onnx import TensorProto, helper, numpy_helper
from safetensors.numpy import load_file

model, folder = sys.argv[1], Path(sys.argv[2], sys.argv[1])
for name in ["config.json", "tokenizer.json", "tokenizer_config.json", "model.safetensors"]:
    hf_hub_download(model, name, local_dir=folder)
config = json.loads((folder / "config.json").read_text())
weights = load_file(folder / "model.safetensors")
nodes, constants = [], []


def constant(value):
    constants.append(numpy_helper.from_array(np.asarray(value), f"constant{len(constants)}"))
    return constants[-1].name


def op(kind, *inputs, **attributes):
    nodes.append(helper.make_node(kind, inputs, [f"node{len(nodes)}"], **attributes))
    return nodes[-1].output[0]


def dense(x, name):
    return op("Add", op("MatMul", x, constant(weights[f"{name}.weight"].T)), constant(weights[f"{name}.bias"]))


def normalised(x, name):
    scale, bias = (constant(weights[f"{name}.LayerNorm.{part}"]) for part in ["weight", "bias"])
    return op("LayerNormalization", x, scale, bias, epsilon=config["layer_norm_eps"])


def embedded(kind, ids):
    return op("Gather", constant(weights[f"bert.embeddings.{kind}_embeddings.weight"]), ids)


def attention(x, name, mask):
    heads = config["num_attention_heads"]

    def by_head(part, order):
        return op("Transpose", op("Reshape", dense(x, f"{name}.{part}"), constant([0, 0, heads, -1])), perm=order)

    scores = op("MatMul", by_head("query", [0, 2, 1, 3]), by_head("key", [0, 2, 3, 1]))
    scaled = op("Mul", scores, constant(np.float32((heads / config["hidden_size"]) ** 0.5)))
    mixed = op("MatMul", op("Softmax", op("Add", scaled, mask)), by_head("value", [0, 2, 1, 3]))
    return op("Reshape", op("Transpose", mixed, perm=[0, 2, 1, 3]), constant([0, 0, -1]))


padding = op("Cast", op("Sub", constant(1), "attention_mask"), to=TensorProto.FLOAT)
mask = op("Unsqueeze", op("Mul", padding, constant(np.float32(-1e9))), constant([1, 2]))
positions = op("Range", constant(0), op("Gather", op("Shape", "input_ids"), constant(1)), constant(1))
x = op("Sum", embedded("word", "input_ids"), embedded("token_type", "token_type_ids"), embedded("position", positions))
x = normalised(x, "bert.embeddings")
for layer in (f"bert.encoder.layer.{at}" for at in range(config["num_hidden_layers"])):
    attended = dense(attention(x, f"{layer}.attention.self", mask), f"{layer}.attention.output.dense")
    x = normalised(op("Add", x, attended), f"{layer}.attention.output")
    widened = op("Gelu", dense(x, f"{layer}.intermediate.dense"))
    x = normalised(op("Add", x, dense(widened, f"{layer}.output.dense")), f"{layer}.output")
pooled = op("Tanh", dense(op("Gather", x, constant(0), axis=1), "bert.pooler.dense"))
nodes.append(helper.make_node("Identity", [dense(pooled, "classifier")], ["logits"]))

names = ["input_ids", "attention_mask", "token_type_ids"]
inputs = [helper.make_tensor_value_info(name, TensorProto.INT64, ["pairs", "tokens"]) for name in names]
logits = helper.make_tensor_value_info("logits", TensorProto.FLOAT, ["pairs", 1])
graph = helper.make_graph(nodes, "cross-encoder", inputs, [logits], constants)
(folder / "onnx").mkdir(exist_ok=True)
onnx.save(helper.make_model(graph, opset_imports=[helper.make_opsetid("", 20)], ir_version=9), folder / "onnx/model.onnx")
(folder / "model.safetensors").unlink()
