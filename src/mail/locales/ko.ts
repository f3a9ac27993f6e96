import type { Wording } from '../wording';

/** Model-translated. */
export const ko: Wording = {
  '*': {
    title: '[{appName} ]이메일 인증 코드',
    instruction: '이메일 주소를 인증하려면 코드를 요청한 화면에 아래 인증 코드를 입력해 주세요.',
    expiry: '인증 코드는 {duration} 동안 유효합니다.',
    reference: '요청 ID: {reference}',
    linkIntro: '또는 코드를 요청한 브라우저에서 계속 진행하세요.',
    linkButton: '계속하기',
    keepSecret: '인증 코드는 절대 다른 사람에게 알려 주지 마세요.',
    notYou:
      '본인이 요청하지 않았다면 이 메일은 무시하셔도 됩니다. 코드를 입력하지 않으면 아무것도 변경되지 않습니다.',
    actionTitle: '[{appName} ]승인 코드',
    actionInstruction:
      '이 코드를 입력하면 아래 작업이 승인됩니다. 모든 내용이 정확한 경우에만 입력해 주세요.',
    actionNotYou:
      '본인이 요청하지 않았다면 코드를 입력하지 마세요. 다른 사람이 회원님의 계정에 로그인했을 수 있으니 지금 바로 계정을 보호하고 고객센터에 문의해 주세요.',
    accountExistsTitle: '이미 [{appName}에 ]가입된 이메일 주소입니다',
    accountExists:
      '이 이메일 주소로 인증 코드가 요청되었으나, 이미 가입된 계정이 있습니다. 기존 계정으로 로그인해 주세요. 비밀번호를 잊으셨다면 재설정하실 수 있습니다.',
    noAccountTitle: '[{appName}에 ]가입되지 않은 이메일 주소입니다',
    noAccount:
      '이 이메일 주소로 인증 코드가 요청되었으나, 가입된 계정을 찾을 수 없습니다. 다른 이메일 주소로 가입하셨는지 확인해 주세요.',
    noticeNotYou: '본인이 요청하지 않았다면 이 메일은 무시하셔도 됩니다. 변경된 내용은 없습니다.',
  },
  'sign-up': {
    title: '[{appName} ]회원가입 인증 코드',
    instruction: '이 이메일 주소로 회원가입을 계속하려면 아래 인증 코드를 입력해 주세요.',
  },
  'change-email': {
    title: '[{appName} ]이메일 주소 변경 인증 코드',
    instruction: '계정의 이메일을 이 주소로 변경하려면 아래 인증 코드를 입력해 주세요.',
  },
  'reset-password': {
    title: '[{appName} ]비밀번호 재설정 인증 코드',
    instruction:
      '비밀번호를 재설정하려면 아래 인증 코드를 입력해 주세요. 이 코드를 다른 사람에게 알려 주면 계정을 도용당할 수 있습니다.',
  },
  'sign-in': {
    title: '[{appName} ]로그인 인증 코드',
    instruction:
      '로그인하려면 아래 인증 코드를 입력해 주세요. 이 코드를 다른 사람에게 알려 주면 그 사람이 회원님의 계정에 로그인할 수 있습니다.',
  },
};
