from .explaining import explain as explain
