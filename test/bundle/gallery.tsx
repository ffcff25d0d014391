import { Box, renderToString, Text } from 'ink';
import { Rows } from '../../source/components/Rows.js';

const LONG = 'A sentence with 日本語 and 😀 that is too long for its box';

export function drawGallery() {
  const scenes = [
    <Box flexDirection="row" columnGap={1}>
      <Text>日本語</Text>
      <Text color="red">after</Text>
    </Box>,
    <Box width={14} borderStyle="round" paddingX={1}>
      <Text>{LONG}</Text>
    </Box>,
    <Box width={12} flexDirection="column">
      <Text wrap="truncate-middle">{LONG}</Text>
      <Text>a{'\t'}b</Text>
    </Box>,
    <Box height={2} width={9} overflow="hidden">
      <Box flexShrink={0} width={20}>
        <Text>{LONG}</Text>
      </Box>
    </Box>,
    <Box flexDirection="column">
      <Rows rows={['one', 'two 日本']} />
      <Box justifyContent="flex-end">
        <Text>end</Text>
      </Box>
    </Box>,
    <Box>
      <Box width={9}>
        <Rows rows={['left']} />
      </Box>
      <Rows rows={['right']} />
    </Box>,
    <Box flexDirection="column">
      <Rows rows={['only', 'painted']} />
      <Rows rows={['rows']} />
    </Box>,
  ];
  return scenes.map((scene) => renderToString(scene, { columns: 30 }));
}
