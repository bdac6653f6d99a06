"""Fetches SmolLM2-1.7B-Instruct from its publisher and writes it as a 16-bit GGUF, for llama-quantize."""
import json, struct, sys
import gguf, numpy as np
from huggingface_hub import hf_hub_download

get = lambda name: hf_hub_download("HuggingFaceTB/SmolLM2-1.7B-Instruct", name)
config, tokenizer, chat = (json.load(open(get(f"{name}.json"))) for name in ("config", "tokenizer", "tokenizer_config"))
heads, layers = config["num_attention_heads"], config["num_hidden_layers"]
out = gguf.GGUFWriter(sys.argv[1], "llama", use_temp_file=False)
out.add_name("SmolLM2-1.7B-Instruct")
out.add_context_length(config["max_position_embeddings"])
out.add_embedding_length(config["hidden_size"])
out.add_block_count(layers)
out.add_feed_forward_length(config["intermediate_size"])
out.add_head_count(heads)
out.add_head_count_kv(config["num_key_value_heads"])
out.add_rope_dimension_count(config["hidden_size"] // heads)
out.add_rope_freq_base(config["rope_theta"])
out.add_layer_norm_rms_eps(config["rms_norm_eps"])
out.add_file_type(gguf.LlamaFileType.MOSTLY_F16)

vocabulary = sorted(tokenizer["model"]["vocab"], key=tokenizer["model"]["vocab"].get)
special = {token["id"] for token in tokenizer["added_tokens"]}
out.add_tokenizer_model("gpt2")
out.add_tokenizer_pre("smollm")
out.add_token_list(vocabulary)
out.add_token_types([gguf.TokenType.CONTROL if at in special else gguf.TokenType.NORMAL for at in range(len(vocabulary))])
out.add_token_merges([it if isinstance(it, str) else " ".join(it) for it in tokenizer["model"]["merges"]])
out.add_bos_token_id(config["bos_token_id"])
out.add_eos_token_id(config["eos_token_id"])
out.add_add_bos_token(False)
out.add_chat_template(chat["chat_template"])

path = get("model.safetensors")
with open(path, "rb") as file:
    (size,) = struct.unpack("<Q", file.read(8))
    header = json.loads(file.read(size))
header.pop("__metadata__", None)
data = np.memmap(path, np.uint8, "r", 8 + size)
names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, layers)
for name, about in header.items():
    start, end = about["data_offsets"]
    tensor = (data[start:end].view(np.uint16).astype(np.uint32) << 16).view(np.float32).reshape(about["shape"])
    if "q_proj" in name or "k_proj" in name:  # llama.cpp pairs the rotary dimensions differently.
        tensor = tensor.reshape(heads, 2, -1, tensor.shape[1]).swapaxes(1, 2).reshape(tensor.shape)
    out.add_tensor(names.get_name(name, (".weight",)), tensor.astype(np.float16) if tensor.ndim > 1 else tensor)
out.write_header_to_file()
out.write_kv_data_to_file()
out.write_tensors_to_file()
out.close()
