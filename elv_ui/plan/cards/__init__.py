"""The card of whatever is picked. An action lives on the thing that it changes."""
